package io.headgate.app.network;

import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.HistoryAnalysis;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.solvers.internal.hydraulics.Rule;
import io.prometheus.metrics.model.snapshots.Labels;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A network in a backtest. Its risk is the paper's safety indicator. */
record NetworkBacktest(NetworkFile file) implements BacktestModel {
    /** It pays the whole bill, and plans as if there were no demand charges. */
    private static final String ENERGY_ONLY = "energy-only";

    private static final Pattern TREE = Pattern.compile("smpc-([1-9]\\d{0,2}(?:x[1-9]\\d{0,2}){0,9})");

    @Override
    public Labels labels() {
        return new Labels("Cost (" + file.settings().currencyUnit() + ")", "Below safety (m3 x steps)", "Stored (m3)");
    }

    @Override
    public Step score(ToDoubleFunction<String> before, ToDoubleFunction<String> now) {
        return new Step(
                now.applyAsDouble("step_cost"),
                now.applyAsDouble("safety") - before.applyAsDouble("safety"),
                now.applyAsDouble("stored"),
                now.applyAsDouble("step_supply"));
    }

    @Override
    public Plant plant(Recorded recorded) {
        return file.hydraulics().isPresent()
                ? new HydraulicBacktestPlant(file, recorded)
                : new BacktestPlant(file, recorded);
    }

    @Override
    public List<Sensor> requiredSensors() {
        Stream<Sensor> paidFor = file.links().values().stream()
                .filter(link -> MassBalance.isPaidFor(link.link()) && !link.isShut())
                .map(LinkAsset::sensor);
        return Stream.concat(file.tanks().values().stream().map(TankAsset::sensor), paidFor)
                .toList();
    }

    @Override
    public Optional<HistoryAnalysis> analysis() {
        return Optional.of(new NetworkAnalysis(file));
    }

    @Override
    public Optional<Function<Measurements, Optional<ScoredStep>>> scorer(Recorded recorded) {
        return file.hydraulics().isPresent()
                ? Optional.of(new HydraulicScorer(file, recorded).ofRecorded())
                : BacktestModel.super.scorer(recorded);
    }

    @Override
    public Optional<LocalTime> modelStart() {
        return file.hydraulics()
                .map(hydraulics -> LocalTime.MIDNIGHT.plusSeconds(
                        hydraulics.model().hydraulics().timing().clockStart()));
    }

    /** A hydraulic model has its own controls in the place of a rule. */
    @Override
    public Optional<Rule> rule() {
        return file.hydraulics().isPresent() ? Optional.empty() : Optional.of(new LevelRule(file));
    }

    @Override
    public List<String> variants() {
        List<String> trees = List.of("ce", "smpc-6", "smpc-30");
        return file.meters().haveDemandCharges()
                ? Stream.concat(Stream.of(ENERGY_ONLY), trees.stream()).toList()
                : trees;
    }

    @Override
    public Optional<Map<String, Map<String, Object>>> edits(String variant) {
        if (variant.equals(ENERGY_ONLY) && file.meters().haveDemandCharges()) {
            return Optional.of(Map.of("planning", Map.of("demandCharges", false)));
        }
        Matcher tree = TREE.matcher(variant);
        if (!tree.matches() && !variant.equals("ce")) {
            return Optional.empty();
        }
        List<Integer> factors = variant.equals("ce")
                ? List.of()
                : Stream.of(tree.group(1).split("x")).map(Integer::valueOf).toList();
        return Optional.of(
                Map.of("planning", Map.of("branching", factors.size() == 1 ? split(factors.get(0)) : factors)));
    }

    @Override
    public Map<String, Map<String, Object>> editsForCertainty() {
        return edits("ce").orElseThrow();
    }

    /** Over two stages, as evenly as the number allows. */
    private static List<Integer> split(int scenarios) {
        int second = IntStream.rangeClosed(1, (int) Math.sqrt(scenarios))
                .filter(factor -> scenarios % factor == 0)
                .max()
                .orElse(1);
        return List.of(scenarios / second, second);
    }
}
