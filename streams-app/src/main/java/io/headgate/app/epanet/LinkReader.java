package io.headgate.app.epanet;

import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.internal.hydraulics.Curve;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.Position;
import io.headgate.solvers.internal.hydraulics.Prices;
import io.headgate.solvers.internal.hydraulics.PumpCurve;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the pipes, the valves and the pumps, with the positions in which they start and the pumps' energy. */
final class LinkReader {
    private static final Map<String, HydraulicLink.ValveType> VALVE_TYPES = Map.of(
            "PRV", HydraulicLink.ValveType.PRESSURE_REDUCING,
            "PSV", HydraulicLink.ValveType.PRESSURE_SUSTAINING,
            "PBV", HydraulicLink.ValveType.PRESSURE_BREAKING,
            "FCV", HydraulicLink.ValveType.FLOW_CONTROL,
            "TCV", HydraulicLink.ValveType.THROTTLE,
            "PCV", HydraulicLink.ValveType.POSITIONAL,
            "GPV", HydraulicLink.ValveType.GENERAL);

    /** What EPANET takes for a pipe whose line ends early, in metres. */
    private static final double USUAL_LENGTH = 100;

    private static final double USUAL_DIAMETER = 0.254;
    private static final double USUAL_EFFICIENCY_PERCENT = 75;

    final Names names = new Names("link");
    final List<HydraulicLink> links = new ArrayList<>();

    private final InpFile file;
    private final InpSettings settings;
    private final InpUnits units;
    private final InpTables tables;
    private final Names nodes;
    private final Map<String, InpFile.Line> statuses = new HashMap<>();
    private final Map<String, List<InpFile.Line>> energyByPump;

    LinkReader(InpFile file, InpSettings settings, InpTables tables, Names nodes) {
        this.file = file;
        this.settings = settings;
        this.tables = tables;
        this.nodes = nodes;
        units = settings.units;
        Stream.of("PIPE", "VALV", "PUMP")
                .flatMap(section -> file.section(section).stream())
                .forEach(this::define);
        for (InpFile.Line line : file.section("STAT")) {
            names.placeOf(line, 0);
            statuses.put(line.word(0), line);
        }
        List<InpFile.Line> energy = file.section("ENER").stream()
                .filter(line -> line.starts(0, "PUMP"))
                .toList();
        energy.forEach(line -> names.placeOf(line, 1));
        energyByPump = energy.stream().collect(Collectors.groupingBy(line -> line.word(1)));
        file.section("PIPE").forEach(line -> links.add(pipe(line)));
        file.section("VALV").forEach(line -> links.add(valve(line)));
        file.section("PUMP").forEach(line -> links.add(pump(line)));
    }

    private void define(InpFile.Line line) {
        names.define(line);
        if (nodes.placeOf(line, 1) == nodes.placeOf(line, 2)) {
            throw line.fault("link " + quote(line.word(0)) + " ends where it begins.", "Correct one of its nodes.");
        }
    }

    private HydraulicLink pipe(InpFile.Line line) {
        int statusColumn = line.last() == 6 && !line.isNumber(6) ? 6 : 7;
        String status = line.last() < statusColumn
                ? "open"
                : line.choice(
                        statusColumn, "a pipe's status", Map.of("OPEN", "open", "CLOSED", "closed", "CV", "check"));
        double roughness = switch (settings.options.headLoss()) {
            case HAZEN_WILLIAMS -> line.last() < 5 ? 130 : line.positive(5);
            case DARCY_WEISBACH -> line.atLeastZero(5, 0.5) * units.length() / 1_000;
            case CHEZY_MANNING -> line.last() < 5 ? 0.01 : line.positive(5);
        };
        return new HydraulicLink.Pipe(
                line.word(0),
                nodes.placeOf(line, 1),
                nodes.placeOf(line, 2),
                stated(line)
                        .map(given -> switched(given, 1))
                        .orElse(status.equals("closed") ? Position.CLOSED : Position.OPEN),
                line.last() < 3 ? USUAL_LENGTH : line.positive(3) * units.length(),
                line.last() < 4 ? USUAL_DIAMETER : line.positive(4) * units.diameter(),
                roughness,
                statusColumn == 6 ? 0 : line.atLeastZero(6, 0),
                status.equals("check"));
    }

    private HydraulicLink valve(InpFile.Line line) {
        HydraulicLink.ValveType type = line.choice(4, "a type of valve", VALVE_TYPES);
        Optional<Curve> curve = Optional.empty();
        if (type == HydraulicLink.ValveType.GENERAL) {
            curve = Optional.of(fromOrigin(tables.curve(line, 5)).scaled(units.flow(), units.length()));
        } else if (type == HydraulicLink.ValveType.POSITIONAL && line.last() >= 7) {
            curve = Optional.of(toFullyOpen(fromOrigin(tables.curve(line, 7))));
        }
        Position own = type == HydraulicLink.ValveType.GENERAL
                ? Position.OPEN
                : Position.at(line.number(5, 0) * units.settingOf(type));
        return new HydraulicLink.Valve(
                line.word(0),
                nodes.placeOf(line, 1),
                nodes.placeOf(line, 2),
                stated(line)
                        .filter(given -> !given.starts(1, "ACTIVE"))
                        .map(given -> ofValve(given, 1, type))
                        // A closed valve keeps its setting, for whoever opens it.
                        .map(given -> given.open() ? given : new Position(false, own.setting()))
                        .orElse(own),
                type,
                line.positive(3) * units.diameter(),
                line.atLeastZero(6, 0),
                curve);
    }

    /** A curve of one point is a line from the origin. */
    private static Curve fromOrigin(Curve curve) {
        return curve.x().length > 1
                ? curve
                : curve.x()[0] > 0 ? Curve.line(0, 0, curve.x()[0], curve.y()[0]) : Curve.line(0, 0, 1, 0);
    }

    /** A positional valve passes nothing when shut and all when open, wherever its curve ends. */
    private static Curve toFullyOpen(Curve curve) {
        double[] openings = DoubleStream.concat(DoubleStream.of(0, 100), Arrays.stream(curve.x()))
                .sorted()
                .distinct()
                .toArray();
        double last = curve.x()[curve.x().length - 1];
        return new Curve(
                openings,
                Arrays.stream(openings)
                        .map(open -> open < curve.x()[0] ? 0 : open > last ? 100 : curve.at(open))
                        .toArray());
    }

    private HydraulicLink pump(InpFile.Line line) {
        Position own = after(line, "SPEE")
                .map(column -> Position.atSpeed(line.atLeastZero(column)))
                .orElse(Position.OPEN);
        double price = energy(line, "PRIC")
                .map(given -> given.number(given.last()))
                .filter(given -> given != 0)
                .or(() -> global("PRIC").map(given -> given.number(given.last())))
                .orElse(0.0);
        int pricePattern = energy(line, "PATT")
                .or(() -> global("PATT"))
                .map(given -> tables.pattern(given, given.last(), HydraulicModel.CONSTANT))
                .orElse(HydraulicModel.CONSTANT);
        return new HydraulicLink.Pump(
                line.word(0),
                nodes.placeOf(line, 1),
                nodes.placeOf(line, 2),
                stated(line).map(given -> ofPump(given, 1)).orElse(own),
                pumpCurve(line),
                after(line, "PATT")
                        .map(column -> tables.pattern(line, column, HydraulicModel.CONSTANT))
                        .orElse(HydraulicModel.CONSTANT),
                energy(line, "EFFI")
                        .map(given -> tables.curve(given, given.last()).scaled(units.flow(), 0.01))
                        .orElseGet(() -> Curve.constant(global("EFFI")
                                        .map(given -> given.positive(given.last()))
                                        .orElse(USUAL_EFFICIENCY_PERCENT)
                                / 100)),
                new Prices(
                        Arrays.stream(tables.patterns().get(pricePattern))
                                .map(factor -> price * factor)
                                .toArray(),
                        settings.timing.patternStep(),
                        settings.timing.patternStart()));
    }

    private PumpCurve pumpCurve(InpFile.Line line) {
        Optional<Curve> points = after(line, "HEAD").map(column -> tables.curve(line, column));
        // EPANET's first version had bare numbers here: a power, a design point, or a shut-off head and two points.
        if (line.isNumber(3) && line.last() > 3) {
            points = Optional.of(
                    line.last() == 4
                            ? new Curve(new double[] {line.number(4)}, new double[] {line.number(3)})
                            : new Curve(
                                    new double[] {0, line.number(5), line.number(7)},
                                    new double[] {line.number(3), line.number(4), line.number(6)}));
        }
        if (points.isEmpty()) {
            int column = after(line, "POWER")
                    .or(() -> Optional.of(3).filter(line::isNumber))
                    .orElseThrow(() -> line.fault(
                            "pump " + quote(line.word(0)) + " has no curve and no power.",
                            "Add HEAD and a curve's id, or POWER and a number."));
            return new PumpCurve.ConstantPower(line.positive(column) * units.power());
        }
        try {
            return PumpCurve.through(points.get().scaled(units.flow(), units.length()));
        } catch (IllegalArgumentException e) {
            throw line.fault(
                    "pump " + quote(line.word(0)) + " has a curve that no pump has: " + e.getMessage() + ".",
                    "Give each point's flow first, and then its head.");
        }
    }

    /** The column after a pump's keyword. */
    private static Optional<Integer> after(InpFile.Line line, String keyword) {
        return IntStream.rangeClosed(3, line.last())
                .filter(column -> column % 2 == 1 && line.starts(column, keyword))
                .mapToObj(column -> column + 1)
                .findFirst();
    }

    private Optional<InpFile.Line> energy(InpFile.Line pump, String keyword) {
        return energyByPump.getOrDefault(pump.word(0), List.of()).stream()
                .filter(line -> line.starts(2, keyword))
                .reduce((earlier, later) -> later);
    }

    private Optional<InpFile.Line> global(String keyword) {
        return file.setting("ENER", "GLOB", keyword);
    }

    private Optional<InpFile.Line> stated(InpFile.Line link) {
        return Optional.ofNullable(statuses.get(link.word(0)));
    }

    /** The position that a control or a rule gives a link: OPEN, CLOSED or a number. */
    Position position(InpFile.Line line, int column, int link) {
        HydraulicLink target = links.get(link);
        if (target instanceof HydraulicLink.Pipe pipe && pipe.checkValve()) {
            throw line.fault(
                    "pipe " + quote(pipe.id()) + " is a check valve, which cannot be switched.",
                    "Switch a pipe beside it.");
        }
        return target instanceof HydraulicLink.Valve valve
                ? ofValve(line, column, valve.type())
                : target instanceof HydraulicLink.Pump ? ofPump(line, column) : switched(line, column);
    }

    private static Position ofPump(InpFile.Line line, int column) {
        return line.isNumber(column) ? Position.atSpeed(line.atLeastZero(column)) : switched(line, column);
    }

    private Position ofValve(InpFile.Line line, int column, HydraulicLink.ValveType type) {
        return line.isNumber(column) && type != HydraulicLink.ValveType.GENERAL
                ? Position.at(line.number(column) * units.settingOf(type))
                : switched(line, column);
    }

    private static Position switched(InpFile.Line line, int column) {
        if (line.isNumber(column)) {
            return line.number(column) > 0 ? Position.OPEN : Position.CLOSED;
        }
        return line.choice(column, "a number or a status", Map.of("OPEN", Position.OPEN, "CLOSED", Position.CLOSED));
    }
}
