package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.TwinState;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.Severity;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Runs a site's simulated baseline beside the real plant, and in advisory mode a copy that follows the advice. */
record LiveSaving(NetworkFile file, SiteContext context, Twins twins) {
    private static final String BASELINE = "baseline";
    private static final String ADVICE = "advice";

    /** What is added to a copy's name for the accounts that bill the real plant on the same steps. */
    private static final String REAL = "-real";

    private static final String NO_SAVING = "no-saving";

    /** The real plant's step and a copy's, with the copy's peak where the tariff is more than a price. */
    private record Pair(PlantCost real, PlantCost simulated, OptionalDouble simulatedPeak) {}

    /** Takes the step that has just ended, which is {@code whole} if it follows on the last, and returns the indicators. */
    List<Kpi> add(boolean whole) {
        Optional<String> obstacle = twins.obstacle();
        warn(
                obstacle.isPresent(),
                "",
                () -> "The site tells no saving, because " + obstacle.orElseThrow() + ". Use \"headgate backtest\".");
        if (obstacle.isPresent()) {
            return List.of();
        }
        SavingBook book = new SavingBook(file, context);
        if (whole) {
            book.addPrices();
        }
        List<Kpi> peak = new ArrayList<>();
        boolean known = isRealKnown();
        baseline(whole)
                .filter(any -> known)
                .flatMap(step -> compare(BASELINE, step))
                .ifPresent(pair -> {
                    book.add(SavingBook.COSTS, pair.real(), pair.simulated());
                    if (context.isAutomatic()) {
                        book.add(SavingBook.CONTROL, pair.real(), pair.simulated());
                    }
                    pair.simulatedPeak()
                            .ifPresent(kilowatts -> peak.add(new Kpi("baseline_peak_power_month", kilowatts, "kW")));
                });
        advice().filter(any -> known)
                .flatMap(step -> compare(ADVICE, step))
                .ifPresent(pair -> book.add(SavingBook.ADVICE, pair.real(), pair.simulated()));
        book.save();
        warn(
                book.ranDry(SavingBook.CONTROL),
                BASELINE,
                () -> ranDry("The simulated baseline")
                        + " Check the pumps' capacity in the site file, or the model's own controls.");
        warn(
                book.ranDry(SavingBook.ADVICE),
                ADVICE,
                () -> ranDry("The simulated plant that follows each day's advice")
                        + " Check the demand's forecast and the reserves, or use \"headgate backtest\".");
        return Stream.concat(book.indicators().stream(), peak.stream()).toList();
    }

    /** Through a gap the baseline keeps its levels. It starts from the real ones when it is new, or the plant has changed. */
    private Optional<Operation> baseline(boolean whole) {
        Optional<TwinState> state = context.load(BASELINE, TwinState.class).filter(twins::fits);
        if (state.isEmpty()) {
            twins.copy().ifPresent(copy -> context.save(BASELINE, copy));
        }
        Optional<Twins.Step> step = state.filter(any -> whole).flatMap(twins::baseline);
        step.ifPresent(taken -> context.save(BASELINE, taken.state()));
        return step.map(Twins.Step::operation);
    }

    /** Advice begins with the peaks that the real plant has already paid for. */
    private Optional<Operation> advice() {
        AdviceFollower follower = new AdviceFollower(file, context, twins);
        if (context.isAutomatic()) {
            follower.stop();
            return Optional.empty();
        }
        if (!follower.hasStarted() && !file.meters().arePlain()) {
            Stream.of(ADVICE, ADVICE + REAL).forEach(new SiteBills(file, context)::copy);
        }
        return follower.step();
    }

    /** Unless the plant takes the site's set-points, only meters tell what it did. */
    boolean isRealKnown() {
        return context.isInControl()
                || file.links().values().stream()
                        .filter(link -> MassBalance.isPaidFor(link.link()) && !link.isShut())
                        .filter(link ->
                                file.hydraulics().isEmpty() || link.onOff().isPresent())
                        .allMatch(link ->
                                !Double.isNaN(context.meanReading(link.sensor().tag())));
    }

    /** Prices a copy's step and the real one alike. It is empty, and books neither, unless both are known. */
    private Optional<Pair> compare(String copy, Operation simulated) {
        Operation real = twins.realBeside(simulated);
        ToDoubleFunction<String> price = tariff -> context.price(tariff, real.from(), real.to());
        Optional<Pair> atPrices = Optional.of(new Pair(
                        PlantCost.of(file, real, price), PlantCost.of(file, simulated, price), OptionalDouble.empty()))
                .filter(pair -> pair.real().isKnown() && pair.simulated().isKnown());
        if (atPrices.isEmpty() || file.meters().arePlain()) {
            return atPrices;
        }
        SiteBills bills = new SiteBills(file, context);
        Map<String, Double> kilowatts = real.meteredKilowatts(file);
        Optional<SiteBills.Booked> ofReal = bills.book(copy + REAL, bills.loads(kilowatts), kilowatts);
        return bills.book(copy, simulated.loads(), kilowatts)
                .flatMap(ofCopy -> ofReal.map(booked -> new Pair(
                        PlantCost.billed(file, real, price, booked.accrued()),
                        PlantCost.billed(file, simulated, price, ofCopy.accrued()),
                        OptionalDouble.of(ofCopy.peakKilowatts()))));
    }

    private static String ranDry(String plant) {
        return plant + " has not delivered all of the demand in over 1% of this month's steps, so no saving is told.";
    }

    private void warn(boolean holds, String subject, Supplier<String> message) {
        context.alerts().set(holds, NO_SAVING, subject, Severity.INFO, message);
    }
}
