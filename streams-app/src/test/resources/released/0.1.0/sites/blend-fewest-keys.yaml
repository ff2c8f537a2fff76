id: bare-blend
kind: blend
qualities: [nitrate]
sources: [{id: well, quality: {nitrate: 20}}]
outlets: [{id: town}]
links: [{id: main, from: well, to: town, maxFlow: 200}]
