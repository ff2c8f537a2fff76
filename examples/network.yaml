# yaml-language-server: $schema=site.schema.json
# An invented town. A wellfield pumps to a low tank, and bought water enters a trunk main.
# Volumes are in m3 and flows in m3/h. docs/network.md lists every key.
id: hillside
kind: network
mode: advisory            # automatic lets set-points reach the plant
timeZone: Europe/Madrid
currency: EUR
stepMinutes: 60           # one decision an hour

sources: [wellfield, bulk-supply]
junctions: [trunk]        # what enters a junction leaves it in the same step

tanks:
  # Readings use the asset's id as their tag, unless it names another.
  # With an area in m2, or a levelCurve, a tank can report its level.
  - {id: low-tank, maxVolume: 2400, minVolume: 150, safetyVolume: 600, area: 480}
  - id: hill-tank
    maxVolume: 900
    minVolume: 50
    safetyVolume: 280     # falling below this is penalised
    tag: LT-204
    levelCurve: [[0, 0], [1, 120], [5.2, 900]]

links:
  # safeFlow is what a link runs at when there is neither a plan nor data to make one. Without it, the PLC takes over.
  - {id: well-pump, from: wellfield, to: low-tank, maxFlow: 320, kwhPerM3: 0.45, unitCost: 0.02, safeFlow: 150}
  - {id: bulk-valve, from: bulk-supply, to: trunk, maxFlow: 200, unitCost: 0.16, safeFlow: 20}
  - {id: tank-outlet, from: low-tank, to: trunk, maxFlow: 350, safeFlow: 80}
  - {id: hill-booster, from: trunk, to: hill-tank, maxFlow: 140, kwhPerM3: 0.3, safeFlow: 45}

demands:
  # Each needs a meter or forecasts on demand-forecasts. typicalFlow only sizes the demo's simulated demand.
  - {id: old-town, node: low-tank, typicalFlow: 70}
  - {id: harbour, node: trunk, typicalFlow: 55}
  - {id: heights, node: hill-tank, typicalFlow: 45}

# The weights of smoothing, reserves and limits follow the site's own prices and sizes. To state one instead:
# weights:
#   safety: 5             # in the site's currency, for each m3 below a safety volume in a step

planning:
  horizonSteps: 24
  branching: [4, 3]       # up to 12 demand scenarios; [] plans for the forecast alone

# Prices come from price-forecasts. A fixed tariff for each kWh, in local time, covers any gap:
# tariffs:
#   grid: {"00:00": 0.07, "08:00": 0.19, "22:00": 0.07}
