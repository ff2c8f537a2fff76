# yaml-language-server: $schema=site.schema.json
# An invented wellfield. Its cheapest well is gaining nitrate, and bought water is clean but dear.
# Volumes are in m3 and flows in m3/h. docs/blend.md lists every key.
id: chalk-wells
kind: blend
mode: advisory            # automatic lets set-points reach the plant
timeZone: Europe/Madrid
currency: EUR
stepMinutes: 60
horizonSteps: 6
qualities: [nitrate, salinity]
qualityUnits: {nitrate: mg/L, salinity: mg/L}
margin: 0.02              # plans stay this share inside each quality limit
solver: {gap: 0.005, maxNodes: 20}

sources:
  # An analysed quality is read from the tag "east-well.nitrate". driftPerDay only drives the demo's simulated well.
  - id: east-well
    unitCost: 0.04
    maxFlow: 220
    minRunFlow: 60        # it is off, or gives at least this
    quality: {nitrate: 56, salinity: 310}
    analysed: [nitrate]
    driftPerDay: {nitrate: 6}
  - {id: west-well, unitCost: 0.07, maxFlow: 120, minRunFlow: 40, quality: {nitrate: 28, salinity: 880}}
  - {id: bulk-supply, unitCost: 0.3, maxFlow: 250, quality: {nitrate: 6, salinity: 140}}

mixers:
  - {id: well-header}

tanks:
  # A tank reports its volume under its id, and each quality under a tag such as "clearwell.nitrate".
  - {id: clearwell, minVolume: 100, maxVolume: 900, minFinalVolume: 400, quality: {nitrate: 44, salinity: 420}}

outlets:
  # With forecast: true, an outlet takes what demand-forecasts says. Orders on order-requests come on top.
  - {id: town, forecast: true, typicalFlow: 150, maxQuality: {nitrate: 50, salinity: 500}}
  - {id: dairy, forecast: true, typicalFlow: 30, maxQuality: {nitrate: 25}}

links:
  # safeFlow is what a link runs at when there is neither a plan nor data to make one. Without it, the PLC takes over.
  - {id: east-pump, from: east-well, to: well-header, maxFlow: 220}
  - {id: west-pump, from: west-well, to: well-header, maxFlow: 120}
  - {id: header-valve, from: well-header, to: clearwell, maxFlow: 300}
  - {id: bulk-to-clearwell, from: bulk-supply, to: clearwell, maxFlow: 250, safeFlow: 150}
  - {id: bulk-to-dairy, from: bulk-supply, to: dairy, maxFlow: 60, safeFlow: 30}
  - {id: town-main, from: clearwell, to: town, maxFlow: 300, safeFlow: 150}
  - {id: dairy-main, from: clearwell, to: dairy, maxFlow: 60}
