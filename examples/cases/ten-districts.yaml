# An invented network for the ten districts of the Battle of Water Demand Forecasting. Only the demands' names are
# real. docs/benchmarks.md drives it with their recorded inflow. Volumes are in m3 and flows in m3/h.
id: ten-districts
kind: network
timeZone: Europe/Rome
currency: EUR
sources: [wells, river]
tanks:
  - {id: works, maxVolume: 4200, safetyVolume: 1400}
  - {id: north, maxVolume: 1200, safetyVolume: 400}
  - {id: centre, maxVolume: 3000, safetyVolume: 1000}
  - {id: port, maxVolume: 1800, safetyVolume: 600}
links:
  - {id: well-pumps, from: wells, to: works, maxFlow: 1100, kwhPerM3: 0.35, unitCost: 0.01, safeFlow: 750}
  - {id: river-intake, from: river, to: works, maxFlow: 500, kwhPerM3: 0.2, unitCost: 0.08}
  - {id: north-booster, from: works, to: north, maxFlow: 220, kwhPerM3: 0.4, safeFlow: 105}
  - {id: centre-booster, from: works, to: centre, maxFlow: 750, kwhPerM3: 0.25, safeFlow: 370}
  - {id: port-booster, from: works, to: port, maxFlow: 400, kwhPerM3: 0.3, safeFlow: 190}
demands:
  - {id: DMA 1, node: north}
  - {id: DMA 2, node: north}
  - {id: DMA 3, node: north}
  - {id: DMA 4, node: port}
  - {id: DMA 5, node: centre}
  - {id: DMA 6, node: north}
  - {id: DMA 7, node: centre}
  - {id: DMA 8, node: works}
  - {id: DMA 9, node: port}
  - {id: DMA 10, node: works}
forecaster:
  holidays: [01-01, 01-06, easter+1, 04-25, 05-01, 06-02, 08-15, 11-01, 12-08, 12-25, 12-26]
planning:
  branching: [4, 3]
  volumeMargin: 0.02
