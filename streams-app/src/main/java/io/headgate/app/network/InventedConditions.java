package io.headgate.app.network;

import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.PriceForecast;
import io.headgate.solvers.network.Network;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/**
 * Invented demand and prices. Demand follows a town's daily curve, times a persistent random error that is partly
 * shared between zones. The forecast knows the curve and the error so far; its ensemble draws the errors to come.
 */
final class InventedConditions implements Conditions {
    private static final int MEMBERS = 24;
    private static final double HOURLY_PERSISTENCE = 0.85;
    private static final double RELATIVE_SPREAD = 0.1;

    private final NetworkFile file;
    private final Random random;
    private final double[] typical;
    private final double persistence;
    private final Duration step;
    private double[] errors;

    InventedConditions(NetworkFile file, long seed) {
        this.file = file;
        random = new Random(seed);
        step = file.settings().cycle();
        persistence = Math.pow(HOURLY_PERSISTENCE, file.network().stepHours());
        typical = IntStream.range(0, file.network().demands().size())
                .mapToDouble(this::typicalFlow)
                .toArray();
        errors = new double[typical.length];
    }

    /** Where the file gives none: a small share of what the node's narrowest supply can carry. */
    private double typicalFlow(int demand) {
        double given = file.asset(file.network().demands().get(demand)).typicalFlow();
        String node = file.network().demands().get(demand).node();
        return Double.isNaN(given)
                ? file.network().links().stream()
                                .filter(link -> link.to().equals(node))
                                .mapToDouble(Network.Link::maxFlow)
                                .min()
                                .orElse(0)
                        / 20
                : given;
    }

    @Override
    public double[] demand(Instant time) {
        errors = next(errors, 1);
        return IntStream.range(0, typical.length)
                .mapToDouble(d -> flow(d, time, errors[d]))
                .toArray();
    }

    private double[] next(double[] before, double noise) {
        double shared = random.nextGaussian();
        double scale = noise * RELATIVE_SPREAD * Math.sqrt((1 - persistence * persistence) / 2);
        return Arrays.stream(before)
                .map(error -> persistence * error + scale * (shared + random.nextGaussian()))
                .toArray();
    }

    private double flow(int demand, Instant time, double error) {
        double hour = hourOf(time);
        double curve = 0.98 - 0.55 * bump(hour, 3, 2.5) + 0.5 * bump(hour, 8, 1.5) + 0.42 * bump(hour, 19.5, 2);
        double usual = file.asset(file.network().demands().get(demand)).usual(time, time.plus(step));
        return (Double.isNaN(usual) ? typical[demand] * curve : usual) * Math.max(0, 1 + error);
    }

    @Override
    public List<SpecificRecord> forecasts(Instant time) {
        // A little past the horizon, so that a decision in mid-cycle still has all of it.
        int steps = file.planning().horizonSteps() + 2;
        List<List<List<Double>>> paths = IntStream.rangeClosed(0, MEMBERS)
                .mapToObj(member -> path(time, steps, member == 0 ? 0 : 1))
                .toList();
        List<SpecificRecord> records = new ArrayList<>();
        String site = file.settings().id();
        int minutes = file.settings().cycleMinutes();
        for (int d = 0; d < typical.length; d++) {
            int demand = d;
            List<List<Double>> members =
                    paths.stream().skip(1).map(path -> path.get(demand)).toList();
            records.add(new DemandForecast(
                    site,
                    file.network().demands().get(d).id(),
                    time,
                    time,
                    minutes,
                    "m3/h",
                    paths.get(0).get(d),
                    members));
        }
        List<Double> prices = IntStream.range(0, steps)
                .mapToObj(k -> pricePerMwh(time.plus(step.multipliedBy(k))))
                .toList();
        NetworkFile.tariffs(file.network()).stream()
                .filter(tariff -> file.settings().tariff(tariff).needsMarket())
                .forEach(tariff -> records.add(new PriceForecast(
                        site, tariff, time, time, minutes, file.settings().currency() + "/MWh", prices)));
        return records;
    }

    /** One future, by demand and step. */
    private List<List<Double>> path(Instant start, int steps, double noise) {
        List<List<Double>> path = Stream.<List<Double>>generate(ArrayList::new)
                .limit(typical.length)
                .toList();
        double[] error = errors;
        for (int k = 0; k < steps; k++) {
            error = next(error, noise);
            for (int d = 0; d < typical.length; d++) {
                path.get(d).add(flow(d, start.plus(step.multipliedBy(k)), error[d]));
            }
        }
        return path;
    }

    /** Cheap at night and under the midday sun, dear in the morning and the evening. */
    private double pricePerMwh(Instant time) {
        double hour = hourOf(time);
        return Math.rint(100
                - 50 * bump(hour, 3, 2.5)
                + 70 * bump(hour, 8, 1.5)
                - 45 * bump(hour, 13, 1.5)
                + 130 * bump(hour, 19, 2));
    }

    private double hourOf(Instant time) {
        return LocalTime.ofInstant(time.plus(step.dividedBy(2)), file.settings().zone())
                        .toSecondOfDay()
                / 3600.0;
    }

    private static double bump(double hour, double peak, double width) {
        double distance = Math.IEEEremainder(hour - peak, 24) / width;
        return Math.exp(-distance * distance / 2);
    }
}
