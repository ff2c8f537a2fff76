# yaml-language-server: $schema=site.schema.json
# Ten pools of a channel in south-eastern Australia, with the parameters in Table II of Lang, Cantoni, Farokhi and
# Shames. The flow scale and the order rules are invented. docs/channel.md lists every key.
id: east-main
kind: channel
mode: advisory
timeZone: Australia/Melbourne
cycleMinutes: 30          # how often the state is estimated and the schedule checked; orders are answered at once
flowScale: 6000           # m3/h in one of the model's gate units

orders:
  noticeMinutes: 60       # nothing starts, moves or is cancelled at shorter notice
  windowMinutes: 180      # how far a start may shift either way, unless the order says
  shiftCost: 0.01         # for each squared minute from the wished start
  moveCost: 25            # for moving an order that is already confirmed
  margin: 0.008           # metres kept inside the limits, for the model's error

# From upstream. A level is read from the tag with the pool's id, and the flow through the gate above it from <id>-gate.
pools:
  - id: pool-1
    cIn: 0.1079           # metres a minute for each gate unit that flows in
    cOut: 0.108           # and for each that flows out
    delayMinutes: 1       # from the gate to the level sensor
    controller: {kappa: 0.0156, phi: 46.648, rho: 3.452, gamma: 0.7}
    level: &narrow {reference: 1, min: 0.9, max: 1.075}
  - {id: pool-2, cIn: 0.0777, cOut: 0.0777, delayMinutes: 1.67, level: *narrow,
     controller: {kappa: 0.0091, phi: 72.403, rho: 5.213, gamma: 0.7}}
  - {id: pool-3, cIn: 0.0586, cOut: 0.0586, delayMinutes: 2.33, level: *narrow,
     controller: {kappa: 0.0065, phi: 99.274, rho: 7.084, gamma: 0.7}}
  - {id: pool-4, cIn: 0.1269, cOut: 0.1269, delayMinutes: 1.67, level: *narrow,
     controller: {kappa: 0.0084, phi: 60.305, rho: 3.972, gamma: 0.7}}
  - {id: pool-5, cIn: 0.0313, cOut: 0.0313, delayMinutes: 1.83, level: &wide {reference: 1, min: 0.88, max: 1.1},
     controller: {kappa: 0.0092, phi: 110.85, rho: 8.878, gamma: 0.7}}
  - {id: pool-6, cIn: 0.0456, cOut: 0.0507, delayMinutes: 4, level: *wide,
     controller: {kappa: 0.0036, phi: 152.73, rho: 10.36, gamma: 0.7}}
  - {id: pool-7, cIn: 0.0725, cOut: 0.0725, delayMinutes: 1.33, level: *wide,
     controller: {kappa: 0.0119, phi: 64.978, rho: 4.885, gamma: 0.7}}
  - {id: pool-8, cIn: 0.0216, cOut: 0.0216, delayMinutes: 3.67, level: *wide,
     controller: {kappa: 0.008, phi: 147.65, rho: 10.28, gamma: 0.7}}
  - {id: pool-9, cIn: 0.0366, cOut: 0.0366, delayMinutes: 1.67, level: *narrow,
     controller: {kappa: 0.01, phi: 98.231, rho: 7.816, gamma: 0.7}}
  - {id: pool-10, cIn: 0.2062, cOut: 0.2331, delayMinutes: 2, level: *narrow,
     controller: {kappa: 0.01, phi: 48.156, rho: 2.101, gamma: 0.7}}
