id: bare-process
kind: process
units:
  - {id: doser, setPoints: {dose: {initial: 3}}, parameters: [offset], outputs: {residual: dose + offset}, cost: (residual - 2)^2}
