id: isope-process
kind: process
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
solver: {method: isope, gain: 0.5, probeSize: 0.002, modifierFilter: 0.1, augmentation: both, loop: single,
         feedback: output, rho: 5, r: 5, priceGain: 2, dynamicAccuracy: false, firstPrices: {load: 1}}
