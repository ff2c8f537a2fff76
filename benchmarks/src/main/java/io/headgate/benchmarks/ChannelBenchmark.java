package io.headgate.benchmarks;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.Locale;

/** The default search beside the paper's two stages, and beside first come, first served. */
final class ChannelBenchmark {
    private static final int LEAST_SPEED_UP = 20;

    private ChannelBenchmark() {}

    static void run(Bench bench) {
        Path ten = bench.shared("cases/channel-ten-pools.json");
        Bench.Run search = bench.medianOf(3, () -> bench.headgate(ten));
        compare(bench, "ten pools", ten, search);
        Path large = bench.shared("cases/channel-25-pools.json");
        Bench.Run largeSearch = bench.headgate(large);
        compare(bench, "25 pools", large, largeSearch);
        addOne(bench, "ten pools", ten, search);
        addOne(bench, "25 pools", large, largeSearch);
        twoStage(bench, ten, "60");
        twoStage(bench, ten, "30");

        double speedUp = twoStage(bench, ten, "15").seconds() / search.seconds();
        bench.target(
                String.format(
                        Locale.ROOT,
                        "%.0f times as fast as two-stage on the 15-minute grid, for a target of %d",
                        speedUp,
                        LEAST_SPEED_UP),
                search.holds() && speedUp >= LEAST_SPEED_UP);
    }

    private static void compare(Bench bench, String label, Path file, Bench.Run search) {
        bench.show(
                label + ", search",
                search,
                String.format(
                        Locale.ROOT,
                        "0 refused; bound %.2f, gap %.1f%%; certified from round %s of %s",
                        search.result().path("bound").asDouble(),
                        100 * search.result().path("gap").asDouble(),
                        search.result().path("firstCertifiedInRound"),
                        search.result().path("rounds")));
        Bench.Run baseline = bench.headgate(file, "--method", "first-come");
        bench.show(
                label + ", first come",
                baseline,
                baseline.result().path("refused").size() + " refused");
    }

    /** Every order is confirmed where the search put it, and a copy of the last asks to start with the first. */
    private static void addOne(Bench bench, String label, Path file, Bench.Run standing) {
        Path edited = bench.edited("one-more", file, json -> {
            ArrayNode orders = json.withArray("/inputs/orders");
            ObjectNode extra = orders.get(orders.size() - 1).deepCopy();
            orders.forEach(order -> ((ObjectNode) order)
                    .set(
                            "confirmedShiftMinutes",
                            standing.result()
                                    .path("shiftMinutes")
                                    .get(order.get("id").asText())));
            orders.add(
                    extra.put("id", "one-more").set("startMinute", orders.get(0).get("startMinute")));
            json.withObject("/inputs/admission").put("offerMinutes", 720);
        });
        Bench.Run run = bench.medianOf(3, () -> bench.headgate(edited));
        long moved = standing.result()
                .path("shiftMinutes")
                .propertyStream()
                .filter(shift -> !shift.getValue()
                        .equals(run.result().path("shiftMinutes").get(shift.getKey())))
                .count();
        System.out.printf(
                Locale.ROOT,
                "  %-44s %9.3f s  %s, %d others moved; %.3f s warm%n",
                label + ", one more order",
                run.seconds(),
                run.result().path("refused").isEmpty() ? "confirmed" : "refused",
                moved,
                Bench.warmSeconds(edited));
    }

    private static Bench.Run twoStage(Bench bench, Path file, String grid) {
        Bench.Run run = bench.headgate(file, "--method", "two-stage", "--grid-minutes", grid);
        bench.show(
                "ten pools, two-stage " + grid,
                run,
                "grid " + run.result().path("gridObjective") + ", "
                        + run.result().path("integerPrograms") + " programs");
        return run;
    }
}
