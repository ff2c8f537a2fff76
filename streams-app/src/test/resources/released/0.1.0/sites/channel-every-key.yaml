id: full-channel
kind: channel
mode: automatic
timeZone: Europe/Madrid
currency: EUR
operation: {graceSeconds: 30, deadlineSeconds: 90, staleAfterMinutes: 40, bridgeMinutes: 160, stuckAfterMinutes: 100, futureToleranceSeconds: 60}
forecaster: {enabled: true, holidays: [12-25, "2026-05-04", easter+1]}
tariffs: {}
cycleMinutes: 60
flowScale: 6000
levelNoise: 0.002
orders: {noticeMinutes: 60, windowMinutes: 180, leadDays: 5, shiftCost: 0.01, moveCost: 25, margin: 0.008}
pools:
  - {id: pool, cIn: 0.1079, cOut: 0.108, delayMinutes: 1, tag: LT-1, gateTag: FT-1, validMin: 0, validMax: 2,
     controller: {kappa: 0.0156, phi: 46.648, rho: 3.452, gamma: 0.7}, level: {reference: 1, min: 0.9, max: 1.075}}
solver: {method: search}
