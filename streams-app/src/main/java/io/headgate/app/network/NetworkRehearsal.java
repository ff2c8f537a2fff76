package io.headgate.app.network;

import io.headgate.app.site.Plant;
import io.headgate.app.site.Recorded;
import io.headgate.app.site.Rehearsal;
import io.headgate.app.site.Sensor;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** A network in a backtest. Its risk is the paper's safety indicator. */
record NetworkRehearsal(NetworkFile file) implements Rehearsal {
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
        NetworkPlant plant = new NetworkPlant(file, new Conditions() {
            @Override
            public double[] demand(Instant time) {
                return file.network().demands().stream()
                        .mapToDouble(demand -> recorded.demand(
                                demand.id(), time, time.plus(file.settings().cycle())))
                        .toArray();
            }

            @Override
            public List<SpecificRecord> forecasts(Instant time) {
                return List.of();
            }
        });
        plant.startAs(recorded);
        return plant;
    }

    @Override
    public List<Sensor> evidence() {
        Network network = file.network();
        Stream<Sensor> paidFor = IntStream.range(0, network.links().size())
                .filter(j -> network.links().get(j).kwhPerM3() != 0
                        || network.links().get(j).unitCost() != 0
                        || network.sources().contains(network.links().get(j).from()))
                .mapToObj(file.flowSensors()::get);
        return Stream.concat(file.tankSensors().stream(), paidFor).toList();
    }

    @Override
    public Optional<Rule> rule() {
        return Optional.of(new LevelRule(file));
    }

    @Override
    public List<String> variants() {
        return List.of("ce", "smpc-6", "smpc-30");
    }

    @Override
    public Optional<Map<String, Map<String, Object>>> edits(String variant) {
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

    /** Over two stages, as evenly as the number allows. */
    private static List<Integer> split(int scenarios) {
        int second = IntStream.rangeClosed(1, (int) Math.sqrt(scenarios))
                .filter(factor -> scenarios % factor == 0)
                .max()
                .orElse(1);
        return List.of(scenarios / second, second);
    }
}
