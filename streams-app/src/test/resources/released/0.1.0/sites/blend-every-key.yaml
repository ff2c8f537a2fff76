id: full-blend
kind: blend
mode: automatic
timeZone: Europe/Madrid
currency: EUR
operation: {graceSeconds: 30, deadlineSeconds: 90, staleAfterMinutes: 40, bridgeMinutes: 160, stuckAfterMinutes: 100, futureToleranceSeconds: 60}
forecaster: {enabled: true, holidays: [12-25, "2026-05-04", easter+1]}
tariffs: {}
stepMinutes: 60
horizonSteps: 3
margin: 0.02
qualities: [nitrate]
qualityUnits: {nitrate: mg/L}
sources:
  - {id: well, unitCost: 0.04, minRunFlow: 20, maxFlow: 220, quality: {nitrate: 56}, analysed: [nitrate], driftPerDay: {nitrate: 1}}
  - {id: bulk, unitCost: 0.3, minFlow: 5, maxFlow: 250, quality: {nitrate: 6}}
mixers: [{id: header, maxFlow: 400}]
tanks:
  - {id: clearwell, minVolume: 100, maxVolume: 900, minFinalVolume: 300, volume: 400, area: 200, tag: LT-1, validMin: 0,
     validMax: 1000, exclusive: false, quality: {nitrate: 40}}
  - {id: tower, maxVolume: 200, levelCurve: [[0, 0], [4, 200]], quality: {nitrate: 40}}
outlets:
  - {id: town, forecast: true, typicalFlow: 100, minQuality: {nitrate: 1}, maxQuality: {nitrate: 50}}
  - {id: works, unitValue: 0.1, minFlow: 1, maxFlow: 30}
links:
  - {id: well-pump, from: well, to: header, maxFlow: 220, unitCost: 0.01, safeFlow: 50}
  - {id: bulk-valve, from: bulk, to: header, maxFlow: 250}
  - {id: header-valve, from: header, to: clearwell, maxFlow: 400}
  - {id: town-main, from: clearwell, to: town, maxFlow: 300}
  - {id: tower-pump, from: clearwell, to: tower, maxFlow: 50}
  - {id: works-main, from: tower, to: works, maxFlow: 50}
solver: {method: mccormick, strategy: K, pieces: 4, gap: 0.005, maxNodes: 5, seconds: 20}
