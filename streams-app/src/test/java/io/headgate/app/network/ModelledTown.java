package io.headgate.app.network;

import static io.headgate.app.Rig.START;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.SmallTown;
import io.headgate.app.epanet.EpanetModel;
import io.headgate.app.input.Attachment;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.Node;
import io.headgate.app.site.SiteDefinitions;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The site of {@link SmallTown} under a fake clock, with the hydraulic engine as its plant. The plant may differ from the model. */
final class ModelledTown {
    static final Attachments FILES = Attachments.among(List.of(Attachment.of("town.inp", SmallTown.MODEL)));

    static final String SITE = """
            id: town
            kind: network
            mode: automatic
            sources: [source-well]
            tanks:
              - {id: tank-hill, minVolume: 100.531, maxVolume: 1206.37, safetyVolume: 266.4, area: 201.062}
            links:
              - {id: pump-lift, from: source-well, to: tank-hill, maxFlow: 162, kwhPerM3: 0.225, faultTag: lift-fault,
                 onOff: {minRunMinutes: 30, maxStartsPerDay: 4}}
            demands:
              - {id: homes, node: tank-hill, profile: [43.2, 43.2, 43.2, 43.2, 43.2, 43.2, 43.2, 43.2, 93.6, 93.6, 93.6, 93.6,
                   86.4, 86.4, 86.4, 86.4, 93.6, 93.6, 93.6, 93.6, 72, 72, 72, 72]}
            hydraulics:
              model: town.inp
              simulations: 150
              nodes:
                - {id: low, tag: low-pressure}
              links:
                - {id: pump-boost, maxFlow: 198, kwhPerM3: 0.036, onOff: {maxStartsPerDay: 4}}
            solver: {maxIterations: 100}
            tariffs:
              grid: {"00:00": 0.07, "07:00": 0.19, "23:00": 0.07}
            """;

    private static final double METRES_A_BAR = 10.1972;
    private static final int STEP_SECONDS = 300;

    final Rig rig;

    /** What the plant has done. */
    final RunSummary truth;

    /** The tags that no longer report. */
    final Set<String> silent = new HashSet<>();

    /** The pumps that do not start. */
    final Set<String> broken = new HashSet<>();

    private final HydraulicModel model;
    private final Simulation plant;
    private final boolean obeys;
    private final Map<String, Integer> pumps = new TreeMap<>();
    private final Map<String, Double> pumpedBefore = new HashMap<>();
    private double pressure;

    ModelledTown(String site) {
        this(site, SmallTown.MODEL);
    }

    /** In advisory mode the plant keeps its own controls. The first request is left open. */
    ModelledTown(String site, String plantModel) {
        rig = new Rig(SiteDefinitions.of(Kinds.ALL.read("town.yaml", site, FILES), site, "town.yaml", SiteClock.WALL));
        obeys = site.contains("mode: automatic");
        HydraulicModel given = EpanetModel.parse("plant.inp", plantModel).hydraulics();
        for (int pump : given.linksOf(HydraulicLink.Pump.class)) {
            pumps.put("pump-" + given.links().get(pump).id(), pump);
        }
        model = obeys ? given.withoutControlOf(Set.copyOf(pumps.values())) : given;
        plant = new Simulation(new PreparedModel(model));
        truth = new RunSummary(model, plant);
        report();
        rig.tick();
    }

    int node(String id) {
        return model.nodes().stream().map(HydraulicNode::id).toList().indexOf(id);
    }

    double pumped(String asset) {
        return truth.cubicMetres[pumps.get(asset)];
    }

    SolveResult answer() {
        SolveRequest request = rig.last(SolveRequest.class);
        return Kinds.ALL.answer(request.getSite(), request.getDecisionId(), request.getContent(), 1, FILES);
    }

    /** Answers the latest request, unless that has been done. */
    ModelledTown solve() {
        long decided = rig.all(SetPoint.class).stream()
                .mapToLong(SetPoint::getDecisionId)
                .max()
                .orElse(0);
        if (rig.last(SolveRequest.class).getDecisionId() > decided) {
            rig.send(answer());
        }
        return this;
    }

    ModelledTown run(int hours) {
        solve();
        for (int end = plant.time() + hours * HydraulicModel.HOUR; plant.time() < end; ) {
            if (obeys) {
                pumps.forEach((asset, pump) -> plant.order(
                        pump,
                        told(asset, 0) > 0 && !broken.contains(asset),
                        told(asset + HydraulicFile.SPEED, 100) / 100));
            }
            truth.runUntil(plant.time() + STEP_SECONDS - 1);
            pressure =
                    truth.solve()[node("low")] - model.nodes().get(node("low")).elevation();
            truth.runUntil(plant.time() + 1);
            rig.wall = START.plusSeconds(plant.time());
            if (plant.time() % HydraulicModel.HOUR == 0) {
                report();
            }
            rig.tick();
            solve();
        }
        return this;
    }

    private double told(String actuator, double otherwise) {
        return setPoints(actuator).stream()
                .filter(setPoint -> !setPoint.getValidFrom().isAfter(rig.wall))
                .reduce((earlier, later) -> later)
                .map(SetPoint::getValue)
                .orElse(otherwise);
    }

    List<SetPoint> setPoints(String actuator) {
        return rig.all(SetPoint.class).stream()
                .filter(setPoint -> setPoint.getAsset().equals(actuator))
                .toList();
    }

    /** Flows are the means of the last hour, and the pressure is that of its last second. */
    private void report() {
        if (plant.time() > 0) {
            read("low-pressure", pressure / METRES_A_BAR, "bar");
        }
        for (String asset : pumps.keySet()) {
            read(asset, pumped(asset) - pumpedBefore.getOrDefault(asset, 0.0), "m3/h");
            pumpedBefore.put(asset, pumped(asset));
        }
        read("tank-hill", plant.level(0), "m");
    }

    void read(String tag, double value, String unit) {
        if (!silent.contains(tag)) {
            rig.send(new SensorReading("town", tag, rig.wall, value, unit, Quality.GOOD));
        }
    }

    double indicator(String name) {
        return rig.last(KpiReport.class).getValues().stream()
                .filter(kpi -> kpi.getName().equals(name))
                .findFirst()
                .orElseThrow()
                .getValue();
    }

    /** What the latest request tells a worker of the plant. */
    Node inputs() {
        return rig.request().get("inputs").get(HydraulicCase.KEY);
    }

    /** A series of the latest published plan. */
    List<Double> planned(String asset, String quantity) {
        return rig.last(Schedule.class).getSeries().stream()
                .filter(series ->
                        series.getAsset().equals(asset) && series.getQuantity().equals(quantity))
                .findFirst()
                .orElseThrow()
                .getMean();
    }
}
