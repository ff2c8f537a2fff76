id: bare-network
kind: network
sources: [well]
tanks: [{id: tank, maxVolume: 1000}]
links: [{id: pump, from: well, to: tank, maxFlow: 200}]
demands: [{id: homes, node: tank}]
