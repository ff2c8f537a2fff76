id: bare-reservoirs
kind: reservoirs
stepMinutes: 60
reservoirs: [{id: lake, maxVolume: 140}]
releases: [{id: turbines, from: lake, max: 0.45, powerLinear: 270}, {id: spill, from: lake}]
