package io.headgate.solvers.channel;

import static java.util.Objects.requireNonNull;

import io.headgate.solvers.InvalidModelException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Live operation, which the paper leaves open: takes requests one at a time into a standing schedule.
 *
 * <p>A request is refused only for its own sake, so it never blocks another. Standing loads move only to admit a request
 * or to restore the limits, and only if that is worth what moving costs.
 */
public final class Admission {
    /** The search rounds spent on one request. Its sender is waiting, and a request holds several. */
    private static final int ROUNDS_FOR_A_REQUEST = 40;

    /** Moves shorter than these shares of a load's window are tried back at zero, since each move has a fixed cost. */
    private static final double[] SHORT_MOVES = {0.002, 0.01, 0.03, 0.08};

    /** A standing schedule that breaks its limits matters more than one request, so its repair gets more rounds. */
    private static final int ROUNDS_FOR_A_REPAIR = 160;

    /** Where no more loads than this can move, cells of shifts are searched for a schedule that the rounds missed. */
    private static final int FEW_LOADS = 5;

    /** The cells searched for it, which cost about as much as the rounds. */
    private static final int CELLS_BEFORE_GIVING_UP = 300;

    /**
     * How to treat requests.
     *
     * @param margin how far inside its limits a new schedule must stay. A standing one may use up half of it.
     * @param moveCost the fixed cost of moving a standing load; infinite for first come, first served
     * @param moveWeight the cost of such a move for each squared unit of time
     * @param offerReach how far outside its window to look for a start to offer to a refused request
     */
    public record Policy(double margin, double moveCost, double moveWeight, double offerReach) {
        public static final Policy FIRST_COME = new Policy(0, Double.POSITIVE_INFINITY, 0, 0);
    }

    /**
     * Why a request was refused, and what would fit with the others where they are.
     *
     * @param nearestShift outside the request's window
     * @param largestShare of its flow, inside the window; zero if none
     */
    public record Refusal(String id, Certificate.Extreme obstacle, OptionalDouble nearestShift, double largestShare) {}

    /** The shift of every load in the schedule, by id, and the requests that are not in it. The cost is that of the shifts alone. */
    public record Outcome(Map<String, Double> shifts, double cost, List<Refusal> refusals) {}

    /** A load with its present shift. It is {@code promised} if its user has been told that shift. */
    private record Entry(Load load, double shift, boolean promised) {}

    private final Policy policy;
    private final StepResponses responses;
    private final Map<String, Double> promises = new HashMap<>();
    private SchedulingProblem frame;
    private List<Entry> entries = new ArrayList<>();

    private Admission(SchedulingProblem standing, double[] shifts, Policy policy) {
        standing.requireShifts(shifts);
        this.policy = policy;
        responses = new StepResponses(standing);
        frame = standing;
        for (int i = 0; i < shifts.length; i++) {
            entries.add(new Entry(standing.loads().get(i), shifts[i], true));
            promises.put(standing.loads().get(i).id(), shifts[i]);
        }
    }

    /**
     * Decides on the requests, in order. One with the id of a standing load replaces it if it fits, and otherwise
     * leaves it. Nothing is started or moved before the problem's {@code enforcedFrom}.
     *
     * @param shifts the promised shift of each standing load
     * @return a schedule that adds no breach to any that the standing loads already cause. It need not be the cheapest.
     * @throws InvalidModelException if there is not one finite shift for each standing load, or the margin leaves no
     *     band
     * @throws CancellationException if the calling thread is interrupted
     */
    public static Outcome decide(SchedulingProblem standing, double[] shifts, List<Load> requests, Policy policy) {
        Admission admission = new Admission(standing, shifts, policy);
        admission.secureStanding(standing.system());
        List<Refusal> refusals = requests.stream()
                .map(admission::admit)
                .flatMap(Optional::stream)
                .toList();
        Map<String, Double> decided = new LinkedHashMap<>();
        admission.entries.forEach(entry -> decided.put(entry.load().id(), entry.shift()));
        return new Outcome(
                decided,
                admission.entries.stream()
                        .mapToDouble(entry -> entry.load().cost().at(entry.shift()))
                        .sum(),
                refusals);
    }

    /** Settles the limits that the requests are held to, having first moved standing loads if they no longer fit. */
    private void secureStanding(LinearSystem real) {
        LinearSystem wanted = inside(real, policy.margin());
        frame = frame.with(inside(real, policy.margin() / 2), frame.enforcedFrom());
        Certificate certificate = Certificate.of(problemOf(entries), shiftsOf(entries));
        if (!certificate.holds()) {
            frame = frame.with(wanted, frame.enforcedFrom());
            Optional<List<Entry>> repaired = searched(entries, ROUNDS_FOR_A_REPAIR);
            if (repaired.isPresent()) {
                entries = repaired.get();
                return;
            }
            // What cannot be mended is not made worse: nothing may change until it is over.
            frame = frame.with(wanted, Math.min(Math.nextDown(frame.horizon()), certificate.lastBreach()));
            certificate = Certificate.of(problemOf(entries), shiftsOf(entries));
        }
        double[] low = wanted.low().clone();
        double[] high = wanted.high().clone();
        for (int output = 0; policy.margin() > 0 && output < low.length; output++) {
            double room = 2 * Levels.CLEARANCE * real.band(output);
            low[output] = Math.max(
                    low[output] - policy.margin() / 2,
                    Math.min(low[output], certificate.extreme(output, -1).level() - room));
            high[output] = Math.min(
                    high[output] + policy.margin() / 2,
                    Math.max(high[output], certificate.extreme(output, 1).level() + room));
        }
        frame = frame.with(real.withLimits(low, high), frame.enforcedFrom());
    }

    private static LinearSystem inside(LinearSystem system, double margin) {
        return system.withLimits(
                Arrays.stream(system.low()).map(low -> low + margin).toArray(),
                Arrays.stream(system.high()).map(high -> high - margin).toArray());
    }

    private Optional<Refusal> admit(Load request) {
        List<Entry> others = entries.stream()
                .filter(entry -> !entry.load().id().equals(request.id()))
                .toList();
        Placement placement = new Placement(problemOf(others), shiftsOf(others), responses);
        double soonest = frame.enforcedFrom() - request.times()[0];
        // Where no notice is asked for, a load with no window may be one that is under way.
        boolean asStated = request.width() == 0 && frame.enforcedFrom() == 0;
        double share = 0;
        if (asStated || soonest <= request.maxShift()) {
            Load load = asStated ? request : request.within(Math.max(soonest, request.minShift()), request.maxShift());
            double cheapest = load.byCost(responses.spacing / 2)[0];
            OptionalDouble shift = placement.cheapest(load);
            List<Entry> joined = Stream.concat(
                            others.stream(), Stream.of(new Entry(load, shift.orElse(cheapest), false)))
                    .toList();
            Optional<List<Entry>> best = shift.isPresent() ? Optional.of(joined) : Optional.empty();
            if (policy.moveCost() < Double.POSITIVE_INFINITY && shift.orElse(Double.NaN) != cheapest) {
                best = cheaperOf(best, searched(joined, ROUNDS_FOR_A_REQUEST));
            }
            if (best.isPresent()) {
                entries = best.get();
                return Optional.empty();
            }
            share = policy.offerReach() > 0 ? placement.largestShare(load) : 0;
        }
        double least = Math.max(soonest, request.minShift() - policy.offerReach());
        double most = request.maxShift() + policy.offerReach();
        OptionalDouble nearest = policy.offerReach() > 0 && least <= most
                ? placement.cheapest(request.within(least, most).costing(ShiftCost.quadratic(1)))
                : OptionalDouble.empty();
        return Optional.of(new Refusal(request.id(), placement.obstacle(request), nearest, share));
    }

    /** A certified schedule for these loads, with as few of the promised ones moved as pays. */
    private Optional<List<Entry>> searched(List<Entry> start, int rounds) {
        SchedulingProblem problem = problemOf(start);
        Levels levels = new Levels(problem, responses);
        AnytimeSearch search = new AnytimeSearch(problem, levels, shiftsOf(start));
        search.improve(rounds, 0);
        if (!search.best().met() && problem.movable().length <= FEW_LOADS) {
            CellBound cells = new CellBound(problem, responses, levels);
            cells.findAny(CELLS_BEFORE_GIVING_UP);
            if (cells.best().length > 0) {
                search.adopt(cells.best());
            }
        }
        if (!search.best().met()) {
            return Optional.empty();
        }
        double[] shifts = search.best().shifts();
        Optional<List<Entry>> best = Optional.of(moved(start, shifts));
        for (double shortMove : SHORT_MOVES) {
            List<Load> loads = new ArrayList<>(problem.loads());
            double[] pinned = shifts.clone();
            for (int i = 0; i < loads.size(); i++) {
                if (start.get(i).promised()
                        && Math.abs(shifts[i] - promiseTo(start.get(i)))
                                <= shortMove * loads.get(i).width()) {
                    pinned[i] = promiseTo(start.get(i));
                    loads.set(i, loads.get(i).within(pinned[i], pinned[i]));
                }
            }
            SchedulingProblem fewer = problem.with(loads);
            Descent.Result result = new AnytimeSearch(fewer, new Levels(fewer, responses), pinned).best();
            if (result.met()) {
                shifts = result.shifts();
                best = cheaperOf(best, Optional.of(moved(start, shifts)));
            }
        }
        return best;
    }

    private static List<Entry> moved(List<Entry> start, double[] shifts) {
        return IntStream.range(0, shifts.length)
                .mapToObj(i ->
                        new Entry(start.get(i).load(), shifts[i], start.get(i).promised()))
                .toList();
    }

    private Optional<List<Entry>> cheaperOf(Optional<List<Entry>> one, Optional<List<Entry>> other) {
        return Stream.concat(one.stream(), other.stream())
                .min(Comparator.comparingDouble(schedule -> problemOf(schedule).cost(shiftsOf(schedule))
                        + schedule.stream()
                                .filter(entry -> entry.promised() && entry.shift() != promiseTo(entry))
                                .mapToDouble(entry -> policy.moveCost())
                                .sum()));
    }

    private double promiseTo(Entry entry) {
        return requireNonNull(promises.get(entry.load().id()));
    }

    /** Loads that start before the limits are enforced stay put, and promised ones pay for moving. */
    private SchedulingProblem problemOf(List<Entry> schedule) {
        return frame.with(schedule.stream()
                .map(entry -> {
                    Load load = entry.load();
                    double soonest =
                            load.width() == 0 ? Double.POSITIVE_INFINITY : frame.enforcedFrom() - load.times()[0];
                    if (entry.shift() < soonest || policy.moveCost() == Double.POSITIVE_INFINITY) {
                        return load.within(entry.shift(), entry.shift());
                    }
                    Load free = load.within(
                            Math.min(entry.shift(), Math.max(soonest, load.minShift())),
                            Math.max(entry.shift(), load.maxShift()));
                    return entry.promised()
                            ? free.costing(new Both(
                                    load.cost(), new ShiftCost.Quadratic(policy.moveWeight(), promiseTo(entry))))
                            : free;
                })
                .toList());
    }

    private static double[] shiftsOf(List<Entry> schedule) {
        return schedule.stream().mapToDouble(Entry::shift).toArray();
    }

    private record Both(ShiftCost one, ShiftCost other) implements ShiftCost {
        @Override
        public double at(double shift) {
            return one.at(shift) + other.at(shift);
        }

        @Override
        public double slope(double shift) {
            return one.slope(shift) + other.slope(shift);
        }

        @Override
        public double least(double from, double to) {
            return one.least(from, to) + other.least(from, to);
        }
    }
}
