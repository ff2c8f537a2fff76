id: bare-channel
kind: channel
pools:
  - {id: pool, cIn: 0.1079, cOut: 0.108, delayMinutes: 1,
     controller: {kappa: 0.0156, phi: 46.648, rho: 3.452}, level: {reference: 1, min: 0.9, max: 1.075}}
