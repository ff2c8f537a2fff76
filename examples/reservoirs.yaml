# yaml-language-server: $schema=site.schema.json
# An invented hydro scheme. Two upland reservoirs feed a small pond above the last power station.
# Volumes are in hm3, releases in hm3 a step, and power in MW. docs/reservoirs.md lists every key.
id: three-dams
kind: reservoirs
mode: advisory            # automatic lets set-points reach the plant
timeZone: Europe/Madrid
currency: EUR
stepMinutes: 60
horizonSteps: 72
sellAt: market            # earn the most at this tariff; leave it out to follow forecasts of "power-demand"

reservoirs:
  # Each needs inflow forecasts on demand-forecasts, under its id. typicalInflow only sizes the demo's river.
  - id: north-lake
    minVolume: 20
    maxVolume: 140
    minFinalVolume: 90    # what every plan must leave behind
    typicalInflow: 0.16
    levelCurve: [[612, 20], [630, 70], [641, 140]]   # level in m, volume
  - {id: south-lake, minVolume: 5, maxVolume: 45, minFinalVolume: 30, typicalInflow: 0.07}
  - {id: mill-pond, minVolume: 1, maxVolume: 4, minFinalVolume: 2, localInflow: false}

releases:
  # Power is powerLinear x release + powerQuadratic x release^2. Set-points are in m3/s.
  - id: north-turbines
    from: north-lake
    to: mill-pond
    delaySteps: 3
    min: 0.02
    max: 0.45
    powerLinear: 270
    powerQuadratic: -60
    ratedHead: 110        # the head in m at which that curve holds; power follows the lake's level
    tailwaterLevel: 523
  - {id: north-spill, from: north-lake, to: mill-pond, delaySteps: 3}
  - {id: south-turbines, from: south-lake, to: mill-pond, delaySteps: 1, max: 0.2, powerLinear: 190, powerQuadratic: -90}
  - {id: south-spill, from: south-lake, to: mill-pond, delaySteps: 1}
  # These turbines may rise by 0.15 hm3 a step (42 m3/s) from one step to the next, and fall by 0.1.
  - {id: mill-turbines, from: mill-pond, min: 0.04, max: 0.6, powerLinear: 85, powerQuadratic: -15, maxRampUp: 0.15, maxRampDown: 0.1}
  - {id: mill-spill, from: mill-pond}
