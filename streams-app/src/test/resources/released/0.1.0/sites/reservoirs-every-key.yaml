id: full-reservoirs
kind: reservoirs
mode: automatic
timeZone: Europe/Madrid
currency: EUR
operation: {graceSeconds: 30, deadlineSeconds: 90, staleAfterMinutes: 40, bridgeMinutes: 160, stuckAfterMinutes: 100, futureToleranceSeconds: 60}
forecaster: {enabled: true, holidays: [12-25, "2026-05-04", easter+1]}
tariffs: {market: {"00:00": 0.07, "08:00": 0.19}}
stepMinutes: 60
horizonSteps: 12
volumeUnit: hm3
sellAt: market
reservoirs:
  - {id: lake, minVolume: 20, maxVolume: 140, minFinalVolume: 90, typicalInflow: 0.16, tag: LT-1, validMin: 0, validMax: 150,
     levelCurve: [[612, 20], [641, 140]]}
  - {id: pond, minVolume: 1, maxVolume: 4, localInflow: false}
releases:
  - {id: turbines, from: lake, to: pond, delaySteps: 1, min: 0.02, max: 0.45, safe: 0.1, powerLinear: 270, powerQuadratic: -60,
     tag: FT-1, validMin: 0, validMax: 200}
  - {id: spill, from: pond}
solver: {method: interior, maxIterations: 5000}
