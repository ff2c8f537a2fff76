package io.headgate.app.flows;

import static java.util.Objects.requireNonNull;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.app.terms.Span;
import io.headgate.solvers.numerics.internal.LinearProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Turns the program's duties into runs, piece by piece from the present. A pump that runs goes on from the start of a
 * piece, and one that starts does so as late as its duty allows, so two that may not overlap hand over within it.
 *
 * <p>Each choice is fixed in the program, which then plans the rest around it. Where a start could be saved, the
 * program prices both ways, until its budget is spent.
 */
final class RunLayout {
    /** A start is worth this share of an hour's running, while a pump has {@link #AMPLE_STARTS} left. */
    private static final double START_SHARE = 0.02;

    private static final double AMPLE_STARTS = 8;

    /** Of an hour's running of the largest pump. */
    private static final double TOLERABLE_SHARE = 0.5;

    /** Costs that differ by less than this share are the same. */
    private static final double TIE = 1e-9;

    /** Runs are whole minutes. */
    private static final double HALF_A_MINUTE = 0.5;

    /** Adds the minutes from one to another to a pump's runs, and gives it this duty in the piece, in minutes. */
    private record Choice(int from, int to, double minutes) {
        static final Choice STAND = new Choice(0, 0, 0);
    }

    private final LinearProgram program;
    private final Timeline time;
    private final long work;
    private final boolean thrifty;
    private final List<PumpRuns> pumps;
    private final Map<PumpRuns, List<Board>> boards = new HashMap<>();
    private final List<Board> all;
    private final int[] pieceAt;
    private final List<Headroom> tanks;

    /** The tanks that a first attempt at the present piece overfilled. */
    private final Set<Headroom> brimming = new LinkedHashSet<>();

    /** What a circuit's pumps draw in each minute, and may draw in each piece. */
    private final class Board {
        final Circuit circuit;
        final double[] load = new double[time.minutes];
        final double[] room = new double[time.planned.size()];

        Board(Circuit circuit) {
            this.circuit = circuit;
        }

        void add(int from, int to, double kilowatts) {
            for (int minute = from; minute < to; minute++) {
                load[minute] += kilowatts;
            }
        }
    }

    /** One that is not {@code thrifty} with starts puts off none that it can make at no loss. */
    RunLayout(WaterProgram water, PowerProgram power, long work, boolean thrifty) {
        this.thrifty = thrifty;
        program = water.program;
        time = water.time;
        this.work = work;
        pumps = water.links.values().stream()
                .filter(link -> link.pump.isPresent())
                .map(link -> new PumpRuns(water, link))
                .toList();
        all = power.circuits.stream()
                .filter(circuit -> !circuit.pumps.isEmpty())
                .map(Board::new)
                .toList();
        for (PumpRuns pump : pumps) {
            boards.put(
                    pump,
                    all.stream()
                            .filter(board -> board.circuit.pumps.contains(pump.link))
                            .toList());
        }
        tanks = water.tanks.values().stream()
                .map(tank -> new Headroom(water, tank, pumps))
                .filter(tank -> pumps.stream().anyMatch(tank::isFilledBy))
                .toList();
        pieceAt = new int[time.minutes];
        time.planned.forEach(piece -> Arrays.fill(pieceAt, piece.from(), piece.to(), piece.index()));
    }

    /** By pump. The program is left with their duties fixed. */
    Map<String, List<Run>> lay() {
        for (PumpRuns pump : pumps) {
            int owed = 0;
            while (owed < Math.min(time.minutes, pump.limits.owedMinutes()) && !pump.link.isShut(at(owed))) {
                owed++;
            }
            run(pump, 0, owed);
            bar(pump, 0);
        }
        for (int i = 0; i < time.planned.size() && !pumps.isEmpty(); i++) {
            Piece piece = time.planned.get(i);
            boolean pricing = program.work() < work;
            if (pricing || i == 0 || time.planned.get(i - 1).step() < piece.step()) {
                program.solve();
            }
            all.forEach(board -> Arrays.setAll(board.room, index -> board.circuit.room(time.planned.get(index))));
            decideWithinTanks(piece, pricing);
        }
        Map<String, List<Run>> runs = new TreeMap<>();
        pumps.forEach(pump -> runs.put(pump.link.link.id(), pump.runs()));
        return runs;
    }

    private Piece at(int minute) {
        return time.planned.get(pieceAt[minute]);
    }

    /** Decides a piece again while it overfills another tank, whose pumps then run only as far as it has room. */
    private void decideWithinTanks(Piece piece, boolean pricing) {
        brimming.clear();
        Runnable back = program.checkpoint();
        do {
            back.run();
            if (pricing) {
                decideWithCare(piece);
            } else {
                decide(piece, true);
            }
        } while (brimming.addAll(
                tanks.stream().filter(tank -> tank.spills(piece.from())).toList()));
        tanks.forEach(tank -> tank.protect(piece));
    }

    /** The minute at which a run from this one would overfill a tank that is known to be near its limit. */
    private int brim(PumpRuns pump, int from) {
        return brimming.stream()
                .filter(tank -> tank.isFilledBy(pump))
                .mapToInt(tank -> tank.reach(pump, from))
                .min()
                .orElse(Integer.MAX_VALUE);
    }

    /** The first to choose may count on a duty that another's minimum run does not allow. Then the order is reversed. */
    private void decideWithCare(Piece piece) {
        double before = program.solve();
        Runnable back = program.checkpoint();
        decide(piece, true);
        double cost = program.solve();
        if (cost > before + tolerable() && program.work() < work) {
            back.run();
            decide(piece, false);
            if (program.solve() >= cost) {
                back.run();
                decide(piece, true);
            }
        }
    }

    /** What whole runs may cost in one piece, beyond the duties that they stand for, without a second attempt. */
    double tolerable() {
        return TOLERABLE_SHARE
                * pumps.stream().mapToDouble(pump -> pump.hourCost).max().orElse(0);
    }

    private void decide(Piece piece, boolean runningFirst) {
        List<PumpRuns> order = new ArrayList<>(pumps);
        Comparator<PumpRuns> usual = Comparator.<PumpRuns, Boolean>comparing(pump -> pump.until() < piece.from())
                .thenComparingDouble(pump -> -pump.wanted(piece));
        order.sort(runningFirst ? usual : usual.reversed());
        // What is drawn from a full tank makes room, so those that fill one choose last.
        order.sort(Comparator.comparing(pump -> brimming.stream().anyMatch(tank -> tank.isFilledBy(pump))));
        order.forEach(pump -> decide(pump, piece));
    }

    private void decide(PumpRuns pump, Piece piece) {
        boolean pricing = program.work() < work;
        if (pricing) {
            program.solve();
        }
        double wanted = pump.wanted(piece);
        double coming = coming(pump, piece);
        if (pump.until() >= piece.from()) {
            int reach = reach(pump, pump.until(), Math.min(piece.to(), brim(pump, pump.until())));
            double minutes = Math.max(pump.minutesIn(piece), Math.min(wanted, reach - piece.from()));
            Choice stop = new Choice(pump.until(), piece.from() + (int) Math.round(minutes), minutes);
            Choice goOn = new Choice(pump.until(), piece.to(), piece.minutes());
            if (stop.to >= piece.to() || reach < piece.to() || !isWantedLater(pump, piece)) {
                take(pump, piece, stop);
            } else if (pricing) {
                takeBetter(pump, piece, stop, goOn);
            } else {
                take(pump, piece, 2 * wanted > piece.minutes() && coming > piece.minutes() ? goOn : stop);
            }
            return;
        }
        Choice start = wanted < HALF_A_MINUTE ? Choice.STAND : start(pump, piece, wanted);
        // With runs of this length, the starts that are left would last for half a day of running.
        boolean lengthy = coming
                >= Math.max(pump.limits.minRunMinutes(), Timeline.DAY_MINUTES / 2.0 / pump.startsLeft(piece.from()));
        if (start.equals(Choice.STAND) || (lengthy && start.minutes <= wanted + HALF_A_MINUTE)) {
            take(pump, piece, start);
        } else if (pricing) {
            takeBetter(pump, piece, start, Choice.STAND);
        } else {
            take(pump, piece, 2 * coming >= pump.limits.minRunMinutes() ? start : Choice.STAND);
        }
    }

    /** The length of the run that the last solution begins in a piece. */
    private double coming(PumpRuns pump, Piece piece) {
        double minutes = pump.wanted(piece);
        for (Piece later : time.all.subList(piece.index() + 1, time.all.size())) {
            minutes += pump.wanted(later);
            if (pump.wanted(later) < later.minutes() - HALF_A_MINUTE) {
                break;
            }
        }
        return minutes;
    }

    /** Whether it runs again at a price that is not clearly lower, so that going on might save a start. */
    private boolean isWantedLater(PumpRuns pump, Piece piece) {
        return pump.nextStart() > piece.to()
                || pump.startsLeft(piece.from()) < AMPLE_STARTS / 2
                || time.all.subList(piece.index() + 1, time.all.size()).stream()
                        .takeWhile(later -> pump.link.cost(later)
                                >= pump.link.cost(piece) - START_SHARE * Math.abs(pump.link.cost(piece)))
                        .anyMatch(later -> pump.wanted(later) >= HALF_A_MINUTE);
    }

    /** The latest start in a piece that has room for the minimum run, with as much of the wanted duty as fits. */
    private Choice start(PumpRuns pump, Piece piece, double wanted) {
        int earliest = Math.max(piece.from(), pump.nextStart());
        int least = pump.limits.minRunMinutes();
        for (int end = piece.to(); end > earliest; end--) {
            int free = end;
            while (free > earliest && fits(pump, free - 1)) {
                free--;
            }
            int reach = end < piece.to() ? end : reach(pump, end, end + least);
            int from = Math.max(free, Math.min(end - (int) Math.round(wanted), reach - least));
            while (from < end && reach - from >= least && brim(pump, from) < Math.max(end, from + least)) {
                from++;
            }
            if (from < end && reach - from >= least) {
                return new Choice(
                        from,
                        Math.max(end, from + least),
                        Math.abs(end - from - wanted) <= HALF_A_MINUTE ? wanted : end - from);
            }
            end = free;
        }
        return Choice.STAND;
    }

    /** How far it can run from one minute towards another. Nothing is known against running on past the horizon. */
    private int reach(PumpRuns pump, int from, int to) {
        int minute = from;
        while (minute < to && (minute >= time.minutes || fits(pump, minute))) {
            minute++;
        }
        return minute;
    }

    private boolean fits(PumpRuns pump, int minute) {
        for (Board board : requireNonNull(boards.get(pump))) {
            if (board.load[minute] + pump.link.kilowatts() > board.room[pieceAt[minute]]) {
                return false;
            }
        }
        return !pump.link.isShut(at(minute));
    }

    /** Takes the second choice, which saves a start, unless it costs more than that is worth. */
    private void takeBetter(PumpRuns pump, Piece piece, Choice planned, Choice sparing) {
        double worth =
                thrifty ? START_SHARE * pump.hourCost * Math.pow(AMPLE_STARTS / pump.startsLeft(piece.from()), 2) : 0;
        Runnable back = program.checkpoint();
        take(pump, piece, planned);
        double cost = program.solve();
        back.run();
        take(pump, piece, sparing);
        if (program.solve() > cost + worth + (thrifty || sparing.minutes > 0 ? 1 : -1) * TIE * Math.abs(cost)) {
            back.run();
            take(pump, piece, planned);
        }
    }

    private void take(PumpRuns pump, Piece piece, Choice choice) {
        run(pump, choice.from, Math.min(time.minutes, choice.to));
        double flow = pump.flowOf(choice.minutes, piece);
        program.limit(pump.link.driven(piece), flow, flow);
        bar(pump, piece.to());
    }

    private void run(PumpRuns pump, int from, int to) {
        if (to <= from) {
            return;
        }
        pump.add(from, to);
        List<Piece> pieces = time.planned.subList(pieceAt[from], pieceAt[to - 1] + 1);
        for (Board board : requireNonNull(boards.get(pump))) {
            board.add(from, to, pump.link.kilowatts());
            program.onUndo(() -> board.add(from, to, -pump.link.kilowatts()));
            for (Piece piece : pieces) {
                board.circuit.draw(
                        piece,
                        Arrays.stream(board.load, piece.from(), piece.to())
                                .max()
                                .orElseThrow());
            }
        }
        for (Piece piece : pieces) {
            // The piece in which a run begins is fixed by the caller, at the duty before it was rounded.
            if (piece.from() > from || pump.limits.owedMinutes() >= to) {
                program.limit(
                        pump.link.driven(piece), pump.flowOf(pump.minutesIn(piece), piece), pump.link.link.maxFlow());
            }
        }
    }

    /** A pump that stands at this minute goes on standing until it has a start left. */
    private void bar(PumpRuns pump, int minute) {
        if (pump.until() < minute && pump.nextStart() > minute) {
            for (Piece piece : time.plannedIn(new Span(minute, pump.nextStart()))) {
                LinearProgram.Variable flow = pump.link.driven(piece);
                program.limit(
                        flow,
                        0,
                        Math.min(flow.upper(), pump.flowOf(Math.max(0, piece.to() - pump.nextStart()), piece)));
            }
        }
    }
}
