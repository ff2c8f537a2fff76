# yaml-language-server: $schema=site.schema.json
# An invented treatment works: coagulation, then filtration. Neither the model nor the simulated plant describes a
# real one. The model is simpler than the plant on purpose. docs/process.md lists every key.
id: riverside-works
kind: process
mode: advisory
cycleMinutes: 20          # one sample of each output a cycle

steadyState:
  windowCycles: 6         # the test for steady state looks at this many samples
  averageCycles: 2        # and this many more are taken once it has passed

units:
  - id: clarifier
    setPoints:
      # Readings of a set-point, under its name, show that a move has been applied.
      coagulant: {initial: 38, min: 10, max: 50, maxMove: 10, unit: mg/L}
      polymer: {initial: 0.1, min: 0, max: 0.6, maxMove: 0.2, unit: mg/L}
    parameters: {raw: 14} # estimated from the measurements, starting here
    outputs:
      settled: {formula: "raw / (1 + 0.16*coagulant + 4*polymer)", unit: NTU}
    cost: 0.32*coagulant + 6*polymer          # for each thousand m3: chemicals and sludge
    constraints:
      - polymer <= 0.02*coagulant             # among set-points alone, so no move ever breaks it

  - id: filters
    setPoints:
      rate: {initial: 6, min: 4, max: 12, maxMove: 2, unit: m/h}
    inputs: {load: settled}
    parameters: {passage: 0.009, clogging: 0.01}
    outputs:
      filtered: {formula: "passage * load * rate", unit: NTU}
      washes: {formula: "clogging * load * rate + 0.3", unit: 1/d}
    cost: 45/rate + 9*washes                  # filters in service, and backwashing
    constraints:
      - filtered <= 0.15                      # on an output, so moves go only where it is likely to hold

# Only the demo's plant reads this. The optimiser is never sent it.
simulation:
  lagMinutes: 6
  noise: 0.004            # as a share of each reading
  plant:
    settled: 15 / (1 + 0.11*coagulant + 0.012*coagulant^1.5 + 9*polymer - 9*polymer^2)
    filtered: 0.0032 * load^0.9 * rate^1.55
    washes: 0.008 * load * rate^1.2 * (1 + 1.5*polymer) + 0.28
