id: full-network
kind: network
mode: automatic
timeZone: Europe/Madrid
currency: EUR
operation: {graceSeconds: 30, deadlineSeconds: 90, staleAfterMinutes: 40, bridgeMinutes: 160, stuckAfterMinutes: 100, futureToleranceSeconds: 60}
forecaster: {enabled: true, holidays: [12-25, "2026-05-04", easter+1]}
tariffs: {night: {"00:00": 0.07, "08:00": 0.19}}
stepMinutes: 60
sources: [well]
junctions: [trunk]
tanks:
  - {id: low, minVolume: 100, maxVolume: 1000, safetyVolume: 200, area: 100, tag: LT-1, validMin: 0, validMax: 1100}
  - {id: hill, maxVolume: 900, levelCurve: [[0, 0], [5, 900]]}
  - id: twins
    maxVolume: 800
    parts:
      - {id: east, maxVolume: 400, area: 80, tag: LT-2, validMin: 0, validMax: 450}
      - {id: west, maxVolume: 400, levelCurve: [[0, 0], [5, 400]]}
links:
  - {id: pump, from: well, to: low, minFlow: 5, maxFlow: 300, unitCost: 0.02, kwhPerM3: 0.5, tariff: night, safeFlow: 55,
     tag: FT-1, validMin: 0, validMax: 400, feeds: {site: upstream, demand: export}}
  - {id: outlet, from: low, to: trunk, maxFlow: 200}
  - {id: booster, from: trunk, to: hill, maxFlow: 100, kwhPerM3: 0.3, tariff: night,
     onOff: {minRunMinutes: 20, maxStartsPerDay: 10, powerTag: JT-1}}
  - {id: valve, from: trunk, to: twins, maxFlow: 100}
demands:
  - {id: homes, node: hill, typicalFlow: 40, tag: FT-2, validMin: 0, validMax: 300}
  - {id: farms, node: twins, profile: [5, 5, 5, 5, 5, 5, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 7, 7, 7, 7, 5, 5]}
weights: {economic: 1, smoothness: 0.0001, safety: 5, bounds: 25}
planning: {horizonSteps: 12, minHorizonSteps: 6, errorHistory: 30, volumeMargin: 0.02, branching: [2]}
solver: {method: admm, device: cpu, tolerance: 0.001, maxIterations: 5000}
