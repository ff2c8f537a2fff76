package io.headgate.app.network;

import static io.headgate.app.Rig.START;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.epanet.SiteModel;
import io.headgate.app.input.Attachment;
import io.headgate.app.input.Attachments;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteDefinitions;
import io.headgate.app.site.plant.Plant;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SolveRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/**
 * A town with a cheap well, a dear river and two tanks, in closed loop with a simulated plant. Demand is up to 8% off its
 * profile. The plant knows only the tanks' outages, so it runs whatever it is told to.
 */
final class RuledTown {
    static final String LIFT = "pump-lift";
    static final String SPARE = "pump-spare";
    static final String WELL = "source-well";
    static final String HILL = "tank-hill";
    static final String CREST = "tank-crest";

    private static final String COMMON = """
            id: town
            kind: network
            mode: automatic
            operation: {expectSink: false}
            sources: [source-well, source-river]
            tariffs:
              grid: {"00:00": 0.07, "07:00": 0.19}
            demands:
              - {id: homes, node: tank-hill, profile: [43.2, 43.2, 43.2, 43.2, 43.2, 43.2, 43.2, 43.2, 93.6, 93.6, 93.6, 93.6,
                  86.4, 86.4, 86.4, 86.4, 93.6, 93.6, 93.6, 93.6, 72, 72, 72, 72]}
            """;

    static final String FLOWS = COMMON + """
            planning: {branching: []}
            tanks:
              - {id: tank-hill, minVolume: 50, maxVolume: 800, safetyVolume: 150}
              - {id: tank-crest, minVolume: 50, maxVolume: 900, safetyVolume: 150}
            links:
              - {id: pump-lift, from: source-well, to: tank-crest, maxFlow: 160, kwhPerM3: 0.225, onOff: {}}
              - {id: pump-spare, from: source-river, to: tank-crest, maxFlow: 120, kwhPerM3: 0.7}
              - {id: main, from: tank-crest, to: tank-hill, maxFlow: 150}
            """;

    static final String MODELLED = COMMON + """
            solver: {maxIterations: 200}
            hydraulics: {model: town.inp, simulations: 200}
            tanks:
              - id: tank-hill-zone
                minVolume: 170
                maxVolume: 2130
                safetyVolume: 400
                parts:
                  - {id: tank-hill, maxVolume: 1206.37, safetyVolume: 230, area: 201.062}
                  - {id: tank-crest, maxVolume: 923.63, safetyVolume: 170, area: 153.938}
            links:
              - {id: pump-lift, from: source-well, to: tank-hill-zone, maxFlow: 175, kwhPerM3: 0.21, onOff: {}}
              - {id: pump-spare, from: source-river, to: tank-hill-zone, maxFlow: 115, kwhPerM3: 0.6, onOff: {}}
            """;

    private static final String MODEL = """
            [JUNCTIONS]
            out 0 0
            low 5 10 day
            high 15 10 day
            [RESERVOIRS]
            well 0
            river -110
            [TANKS]
            hill 50 3 0.5 6 16 0
            crest 50 3 0.5 6 14 0
            [PIPES]
            street out low 1200 300 120
            rise low high 1000 300 120
            riser high hill 500 250 120
            branch high crest 500 250 120
            [PUMPS]
            lift well out HEAD large
            spare river out HEAD deep
            [CURVES]
            large 45 60
            deep 32 168
            [PATTERNS]
            day 0.6 0.6 1.3 1.2 1.3 1
            [TIMES]
            DURATION 24
            PATTERN TIMESTEP 4
            [OPTIONS]
            UNITS LPS
            [CONTROLS]
            LINK lift OPEN IF NODE hill BELOW 2
            LINK lift CLOSED IF NODE hill ABOVE 5
            LINK spare OPEN IF NODE hill BELOW 1.3
            LINK spare CLOSED IF NODE hill ABOVE 2
            [END]
            """;

    private static final Attachments FILES = Attachments.among(List.of(Attachment.of("town.inp", MODEL)));

    final Rig rig;

    /** What happens to a record on its way from the plant. Null loses it. */
    UnaryOperator<SpecificRecord> wire = record -> record;

    private final NetworkFile file;
    private final Plant plant;
    private final Map<String, List<Double>> pumped = new HashMap<>();
    private final Map<String, List<Double>> volumes = new HashMap<>();
    private final List<Double> greatestKilowatts = new ArrayList<>();
    private final List<SetPoint> told = new ArrayList<>();
    private double unmet;
    private int hour;

    RuledTown(String site, String rules) {
        String text = text(site, rules);
        Site read = read(site, rules);
        file = ((NetworkSite) read).file();
        rig = new Rig(SiteDefinitions.of(read, text, "town.yaml", SiteClock.WALL));
        Random random = new Random(23);
        Conditions conditions = new Conditions() {
            @Override
            public double[] demand(Instant from) {
                double usual = file.demands().get("homes").usual(from, from.plusSeconds(3_600));
                return new double[] {usual * (0.92 + 0.16 * random.nextDouble())};
            }

            @Override
            public List<SpecificRecord> forecasts(Instant at) {
                return List.of();
            }
        };
        plant = file.hydraulics().isPresent()
                ? new HydraulicPlant(file, conditions, Map.of())
                : new NetworkPlant(file, conditions);
        cycle();
    }

    private static String text(String site, String rules) {
        String text = site + "rules: {" + rules + "}\n";
        return site.contains("hydraulics") ? text.replace("node: tank-hill,", "node: tank-hill-zone,") : text;
    }

    static Site read(String site, String rules) {
        return Kinds.ALL.read("town.yaml", text(site, rules), FILES);
    }

    /** Runs until this many hours after the start. */
    RuledTown until(int end) {
        while (hour < end) {
            hour++;
            cycle();
        }
        return this;
    }

    private void cycle() {
        List<SpecificRecord> records = plant.advanceTo(rig.at(hour).wall);
        measure();
        records.stream().map(wire).filter(Objects::nonNull).forEach(rig::send);
        answer();
        rig.wall = rig.wall.plusSeconds(61);
        rig.tick();
        answer();
    }

    /** Answers an open request, and gives the plant what the site has published. */
    RuledTown answer() {
        List<SolveRequest> requests = rig.all(SolveRequest.class);
        long decided = rig.status().getDecisionId();
        if (!requests.isEmpty() && rig.last(SolveRequest.class).getDecisionId() > decided) {
            SolveRequest request = rig.last(SolveRequest.class);
            rig.send(Kinds.ALL.answer("town", request.getDecisionId(), request.getContent(), 1, FILES));
        }
        for (SetPoint setPoint :
                rig.all(SetPoint.class).stream().skip(told.size()).toList()) {
            told.add(setPoint);
            plant.set(setPoint.getAsset(), setPoint.getValidFrom(), setPoint.getValue());
        }
        plant.takeOutOfService(rig.status().getRules().stream()
                .filter(rule -> rule.getRule().contains("tank-"))
                .toList());
        return this;
    }

    private void measure() {
        if (plant instanceof NetworkPlant flows) {
            Stream.of(HILL, CREST).forEach(tank -> note(volumes, tank, flows.volume(tank)));
            unmet = flows.unmetM3();
            if (hour > 0) {
                file.network().links().forEach(link -> note(pumped, link.id(), flows.flow(link)));
                greatestKilowatts.add(IntStream.range(0, 60)
                        .mapToDouble(minute -> file.network().links().stream()
                                .mapToDouble(link -> link.kwhPerM3()
                                        * toldAt(link.id(), Rig.hour(hour - 1).plusSeconds(60L * minute + 30)))
                                .sum())
                        .max()
                        .orElseThrow());
            }
        } else if (plant instanceof HydraulicPlant modelled) {
            note(volumes, HILL, modelled.volumes()[0]);
            note(volumes, CREST, modelled.volumes()[1]);
            modelled.lastCycle().ifPresent(this::measure);
        }
    }

    private void measure(ModelRun.Cycle cycle) {
        SiteModel model = file.hydraulics().orElseThrow().model();
        Stream.of(LIFT, SPARE)
                .forEach(pump -> note(
                        pumped, pump, cycle.summary.cubicMetres[model.link(pump).orElseThrow()]));
        unmet += Arrays.stream(cycle.unmet).sum();
        greatestKilowatts.add(IntStream.range(0, 60)
                .mapToDouble(minute -> cycle.kilowatts.values().stream()
                        .mapToDouble(power -> power.floorEntry(60 * minute).getValue())
                        .sum())
                .max()
                .orElseThrow());
    }

    private static void note(Map<String, List<Double>> series, String asset, double value) {
        series.computeIfAbsent(asset, any -> new ArrayList<>()).add(value);
    }

    double toldAt(String link, Instant time) {
        return told.stream()
                .filter(one ->
                        one.getAsset().equals(link) && !one.getValidFrom().isAfter(time))
                .reduce((earlier, later) -> later)
                .orElseThrow()
                .getValue();
    }

    /** In m³, between two hours. */
    double pumped(String link, int from, int to) {
        return pumped.get(link).subList(from, to).stream()
                .mapToDouble(one -> one)
                .sum();
    }

    /** At the hours from one to another. */
    DoubleSummaryStatistics volumes(String tank, int from, int to) {
        return volumes.get(tank).subList(from, to + 1).stream()
                .mapToDouble(one -> one)
                .summaryStatistics();
    }

    double swing(String tank, int from, int to) {
        return volumes(tank, from, to).getMax() - volumes(tank, from, to).getMin();
    }

    /** In any minute between two hours. */
    double greatestKilowatts(int from, int to) {
        return Collections.max(greatestKilowatts.subList(from, to));
    }

    double unmet() {
        return unmet;
    }

    /** The messages of the warnings and worse that were raised. */
    List<String> troubles() {
        return rig.all(Alert.class).stream()
                .filter(alert -> alert.getSeverity() != Severity.INFO && alert.getState() != AlertState.CLEARED)
                .map(alert -> alert.getCode() + " at "
                        + Duration.between(START, alert.getTime()).toHours() + ": " + alert.getMessage())
                .toList();
    }

    @Override
    public String toString() {
        return Stream.of(pumped, volumes)
                .flatMap(series -> series.entrySet().stream())
                .map(one -> one.getKey() + " "
                        + one.getValue().stream().map(Math::round).toList())
                .collect(Collectors.joining("\n", "", "\n" + String.join("\n", troubles())));
    }
}
