package io.headgate.app.hydraulics;

import io.headgate.app.Kinds;
import io.headgate.app.epanet.EpanetModel;
import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.site.Site;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.schemas.PlanSeries;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.pumping.Lever;
import io.headgate.solvers.internal.pumping.Schedule;
import io.headgate.solvers.internal.pumping.TimeGrid;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The flow model's plan for a day of a hydraulic model, as a schedule to search from. */
final class FlowPlanStart {
    private static final int HOURS = 24;
    /** A site that is made from a model takes the model's first day for a Monday. */
    private static final Instant MONDAY = Instant.parse("2024-01-01T00:00:00Z");

    private FlowPlanStart() {}

    /** Empty if the model has no flow model, as when it has no tank, or if that finds no plan. */
    static Optional<Schedule> of(EpanetModel source, TimeGrid grid, List<Lever> levers) {
        try {
            String text = EpanetSite.ofFlowsAlone(source, "day", Set.of());
            Node site = Documents.parse(source.name(), text);
            String inputs = WireFormat.text(inputs(source.hydraulics(), Kinds.ALL.read(source.name(), text), site));
            Node caseFile = Documents.parse(source.name(), "site:\n" + text.indent(2) + "inputs: " + inputs);
            List<PlanSeries> plan = Kinds.ALL
                    .solve(caseFile, new SolveOptions(Map.of("maxIterations", "500"), 1, true))
                    .toResult("day", 0)
                    .getSeries();
            Map<String, double[]> duties = new HashMap<>();
            for (Node link : site.get("links").items()) {
                plan.stream()
                        .filter(series ->
                                series.getAsset().equals(link.get("id").id()))
                        .findFirst()
                        .ifPresent(series -> duties.put(
                                series.getAsset(),
                                series.getMean().stream()
                                        .mapToDouble(flow ->
                                                flow / link.get("maxFlow").number())
                                        .toArray()));
            }
            List<HydraulicLink> links = source.hydraulics().links();
            return plan.isEmpty()
                    ? Optional.empty()
                    : Optional.of(Schedule.ofDuties(
                            grid,
                            HydraulicModel.HOUR,
                            levers.stream()
                                    .map(lever -> duties.getOrDefault(
                                            EpanetSite.assetId(links.get(lever.link())), new double[0]))
                                    .toList()));
        } catch (BadInputException e) {
            return Optional.empty();
        }
    }

    private static Map<String, Object> inputs(HydraulicModel model, Site site, Node file) {
        Map<String, Double> held = model.tanks().stream()
                .collect(Collectors.toMap(tank -> "tank-" + tank.id(), tank -> tank.volumeAt(tank.startLevel())));
        Map<String, Double> volumes = new HashMap<>();
        for (Node tank : file.get("tanks").items()) {
            volumes.put(
                    tank.get("id").id(),
                    Stream.concat(Stream.of(tank), tank.section("parts").items().stream())
                            .mapToDouble(
                                    part -> held.getOrDefault(part.get("id").id(), 0.0))
                            .sum());
        }
        Instant start = MONDAY.plusSeconds(model.timing().clockStart());
        Function<ToDoubleBiFunction<Instant, Instant>, double[]> byHour = mean -> IntStream.range(0, HOURS)
                .mapToDouble(hour ->
                        mean.applyAsDouble(start.plus(Duration.ofHours(hour)), start.plus(Duration.ofHours(hour + 1L))))
                .toArray();
        Map<String, double[]> prices = new HashMap<>();
        site.settings().tariffs().forEach((name, tariff) -> prices.put(name, byHour.apply(tariff::mean)));
        return Map.of(
                "volumes",
                volumes,
                "previousFlows",
                file.get("links").items().stream()
                        .collect(Collectors.toMap(link -> link.get("id").id(), link -> 0.0)),
                "pricePerKwh",
                prices,
                "forecast",
                site.demands().stream()
                        .collect(Collectors.toMap(
                                id -> id, id -> byHour.apply((from, to) -> site.profile(id, from, to)))));
    }
}
