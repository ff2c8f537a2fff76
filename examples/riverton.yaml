# yaml-language-server: $schema=site.schema.json
# An invented town that is planned on its hydraulic model. It began as the output of: init --epanet riverton.inp
# Volumes are in m3 and flows in m3/h. docs/network.md and docs/pressure.md list every key.
id: riverton
kind: network
mode: advisory            # automatic lets set-points reach the plant
timeZone: Europe/Madrid
currency: EUR

hydraulics:
  model: riverton.inp
  simulations: 300        # for each decision; few, so that the demo is quick
  nodes:
    - {id: Hospital, minPressure: 24, tag: PT-hospital}

sources: [source-River]

tanks:
  # These two share a zone, but stand at different heights. The model keeps each within its own limits.
  - id: zone-West
    maxVolume: 1976
    safetyVolume: 296
    parts:
      - {id: tank-West, maxVolume: 1206.37, safetyVolume: 181, area: 201.06}
      - {id: tank-East, maxVolume: 769.69, safetyVolume: 115, area: 153.94}
  - {id: tank-Ridge, maxVolume: 427.65, safetyVolume: 64, area: 95.03}

links:
  - {id: pump-River1, from: source-River, to: zone-West, maxFlow: 220, kwhPerM3: 0.19,
     onOff: {minRunMinutes: 30, maxStartsPerDay: 8}}
  - {id: pump-River2, from: source-River, to: zone-West, maxFlow: 220, kwhPerM3: 0.19,
     onOff: {minRunMinutes: 30, maxStartsPerDay: 8}}
  - {id: pump-Booster, from: zone-West, to: tank-Ridge, maxFlow: 80, kwhPerM3: 0.17,
     onOff: {minRunMinutes: 30, maxStartsPerDay: 8}}

demands:
  # Hourly from midnight.
  - id: low-town
    node: zone-West
    profile: [
      70, 63, 59, 59, 69, 104, 171, 229, 230, 200, 186, 179,
      179, 176, 168, 168, 179, 199, 212, 201, 171, 144, 119, 94]
  - id: ridge
    node: tank-Ridge
    profile: [
      13, 11, 10, 10, 12, 20, 35, 47, 45, 36, 32, 31,
      32, 30, 28, 28, 32, 40, 46, 44, 37, 30, 25, 19]

tariffs:                  # for each kWh, wherever no price forecast covers
  grid: {"00:00": 0.07, "07:00": 0.19, "23:00": 0.07}
