id: full-process
kind: process
mode: automatic
timeZone: Europe/Madrid
currency: EUR
operation: {graceSeconds: 30, deadlineSeconds: 90, staleAfterMinutes: 40, bridgeMinutes: 160, stuckAfterMinutes: 100, futureToleranceSeconds: 60}
forecaster: {enabled: true, holidays: [12-25, "2026-05-04", easter+1]}
tariffs: {}
cycleMinutes: 20
steadyState: {windowCycles: 6, averageCycles: 2, timeoutMinutes: 900, drift: 0.03}
units:
  - id: clarifier
    setPoints:
      dose: {initial: 30, min: 10, max: 50, maxMove: 10, safe: 35, tolerance: 0.2, unit: mg/L, tag: FC-1}
    parameters: {raw: 14}
    outputs:
      settled: {formula: "raw / (1 + 0.16*dose)", initial: 2, measured: true, resolution: 0.001, unit: NTU, tag: AT-1,
                validMin: 0, validMax: 100}
    cost: 0.32*dose
    constraints: [dose <= 45]
  - id: filters
    setPoints: {rate: {initial: 6, min: 4, max: 12}}
    inputs: {load: settled}
    parameters: {passage: 0.009}
    outputs: {filtered: passage * load * rate}
    cost: 45/rate + 50*filtered
simulation: {noise: 0.004, lagMinutes: 6, plant: {settled: 15 / (1 + 0.11*dose), filtered: 0.01 * load * rate}}
solver: {method: regression, maxIterations: 40, tolerance: 0.001}
