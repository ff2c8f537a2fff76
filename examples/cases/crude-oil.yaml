# An invented refinery front end, as a case for `headgate solve`. Flows are in m3/h and sulphur is in % by weight.
# Two charging tanks feed a distillation unit in turns, since a tank cannot fill while it is drawn.
site:
  id: crude-oil
  kind: blend
  stepMinutes: 480
  horizonSteps: 4
  qualities: [sulphur]
  solver: {gap: 0.001}
  sources:
    - {id: sour-ship, unitCost: 400, maxFlow: 1500, minRunFlow: 300, quality: {sulphur: 2.8}}
    - {id: sweet-pipeline, unitCost: 470, maxFlow: 700, quality: {sulphur: 0.3}}
  tanks:
    - {id: charge-a, maxVolume: 12000, volume: 7000, minFinalVolume: 2000, exclusive: true, quality: {sulphur: 1.1}}
    - {id: charge-b, maxVolume: 12000, volume: 1000, minFinalVolume: 2000, exclusive: true, quality: {sulphur: 1.9}}
  outlets:
    - {id: distillation, minFlow: 600, maxFlow: 600, maxQuality: {sulphur: 1.4}}
  links:
    - {id: ship-a, from: sour-ship, to: charge-a, maxFlow: 1500}
    - {id: ship-b, from: sour-ship, to: charge-b, maxFlow: 1500}
    - {id: pipeline-a, from: sweet-pipeline, to: charge-a, maxFlow: 700}
    - {id: pipeline-b, from: sweet-pipeline, to: charge-b, maxFlow: 700}
    - {id: feed-a, from: charge-a, to: distillation, maxFlow: 600}
    - {id: feed-b, from: charge-b, to: distillation, maxFlow: 600}
inputs:
  availability:
    sour-ship: [1500, 1500, 0, 0]   # the ship leaves after two shifts
