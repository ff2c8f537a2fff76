package io.headgate.solvers.process;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Sqp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Connected units, compiled. Every named quantity is one entry of a vector of variables, the set-points first. */
public final class ProcessModel {
    /** Work is cubic in these, and the number of plant moves grows with the set-points. */
    static final int MAX_VARIABLES = 200;

    static final int MAX_SET_POINTS = 30;

    /** A limit is called tight if a change of this share in one of its variables would break it. */
    private static final double TIGHT_SHARE = 0.01;

    /** A constraint among set-points is met to within this share of its largest term, as an equation can only be. */
    private static final double ROUNDING = 1e-10;

    /** A unit's part. {@code free} holds its set-points and inputs, and {@code limits} the numbers of its constraints. */
    record Part(int[] free, Equations equations, Formula cost, int[] limits) {}

    final List<Part> parts = new ArrayList<>();
    final List<Formula> limits = new ArrayList<>();
    final int[] setPoints;
    final int[] inputs;

    /** By input: the output that feeds it. */
    final int[] sources;

    final int[] parameters;
    final int[] measured;

    /** The units with their inputs given, and with them connected. */
    final Equations open;

    final Equations closed;

    /** The inputs and the outputs that are not measured, with the measured ones given. */
    final Equations unmeasured;

    private final BitSet crossable = new BitSet();

    /** By unit: the first of the units that connections join it to. */
    private final int[] groups;

    private final List<Unit> units;
    private final Map<String, Integer> numbers = new LinkedHashMap<>();
    private final List<Double> initial = new ArrayList<>();

    /**
     * Compiles the formulas, and connects the units.
     *
     * @throws InvalidModelException if a name is repeated, unknown or unusable, a formula cannot be parsed, or there
     *     are no set-points or too many names
     */
    public ProcessModel(List<Unit> units) {
        this.units = List.copyOf(units);
        toMap(units, Unit::id, unit -> 0);
        setPoints = declare("setPoints", unit -> toMap(unit.setPoints(), Unit.SetPoint::name, Unit.SetPoint::initial));
        inputs = declare("inputs", unit -> toMap(List.copyOf(unit.inputs().keySet()), name -> name, name -> 0.0));
        parameters = declare("parameters", Unit::parameters);
        int[] outputs = declare("outputs", unit -> toMap(unit.outputs(), Unit.Output::name, Unit.Output::initial));
        if (setPoints.length == 0 || setPoints.length > MAX_SET_POINTS || numbers.size() > MAX_VARIABLES) {
            throw new InvalidModelException(
                    "units",
                    "the process has " + setPoints.length + " set-points and " + numbers.size() + " names in all.",
                    "Give it 1 to " + MAX_SET_POINTS + " set-points, and at most " + MAX_VARIABLES + " names.");
        }
        measured = measuredOutputs().stream().mapToInt(this::number).toArray();
        sources = new int[inputs.length];
        List<String> outputNames = Arrays.stream(outputs).mapToObj(names()::get).toList();
        List<Equations.Equation> ofUnits = new ArrayList<>();
        List<Equations.Equation> all = new ArrayList<>();
        for (int index = 0; index < units.size(); index++) {
            connect(index, outputNames, all);
            List<Equations.Equation> own = compile(index);
            ofUnits.addAll(own);
            all.addAll(own);
        }
        open = new Equations(ofUnits);
        closed = new Equations(all);
        unmeasured = new Equations(all.stream()
                .filter(equation -> Arrays.stream(measured).noneMatch(output -> output == equation.unknown()))
                .toList());
        groups = UnitGroups.of(units);
    }

    private static <T> Map<String, Double> toMap(List<T> items, Function<T, String> name, ToDoubleFunction<T> value) {
        Map<String, Double> map = new LinkedHashMap<>();
        for (T item : items) {
            if (map.put(name.apply(item), value.applyAsDouble(item)) != null) {
                throw new InvalidModelException(
                        "units", "the name " + quote(name.apply(item)) + " is used twice.", "Rename one of the two.");
            }
        }
        return map;
    }

    private int[] declare(String key, Function<Unit, Map<String, Double>> declared) {
        int first = numbers.size();
        for (int index = 0; index < units.size(); index++) {
            String path = "units/" + index + "/" + key + "/";
            declared.apply(units.get(index)).forEach((name, value) -> {
                if (!FormulaParser.NAME.matcher(name).matches() || FormulaParser.FUNCTIONS.containsKey(name)) {
                    throw new InvalidModelException(
                            path + name,
                            quote(name) + " cannot be a name in formulas.",
                            "Use letters, digits and _, starting with a letter, and no function's name.");
                }
                if (numbers.putIfAbsent(name, numbers.size()) != null) {
                    throw new InvalidModelException(
                            path + name, "the name " + quote(name) + " is used twice.", "Rename one of the two.");
                }
                initial.add(value);
            });
        }
        return IntStream.range(first, numbers.size()).toArray();
    }

    private void connect(int index, List<String> outputs, List<Equations.Equation> equations) {
        units.get(index).inputs().forEach((input, source) -> {
            String path = "units/" + index + "/inputs/" + input;
            if (!outputs.contains(source)) {
                throw new InvalidModelException(
                        path,
                        "input " + quote(input) + " comes from " + quote(source) + ", which is not an output.",
                        Wording.suggest(source, outputs));
            }
            sources[number(input) - setPoints.length] = number(source);
            initial.set(number(input), initial.get(number(source)));
            equations.add(equation(path, input, source, numbers));
        });
    }

    private List<Equations.Equation> compile(int index) {
        Unit unit = units.get(index);
        String path = "units/" + index;
        List<String> free = Stream.concat(
                        unit.setPoints().stream().map(Unit.SetPoint::name), unit.inputs().keySet().stream())
                .toList();
        Map<String, Integer> visible = new LinkedHashMap<>();
        Stream.of(
                        free,
                        unit.parameters().keySet(),
                        unit.outputs().stream().map(Unit.Output::name).toList())
                .flatMap(Collection::stream)
                .forEach(name -> visible.put(name, number(name)));
        List<Equations.Equation> own = unit.outputs().stream()
                .map(output -> equation(path + "/outputs/" + output.name(), output.name(), output.formula(), visible))
                .toList();
        int firstLimit = limits.size();
        addLimits(path + "/constraints/", unit.constraints(), visible);
        int firstCrossable = limits.size();
        addLimits(path + "/crossableConstraints/", unit.crossableConstraints(), visible);
        crossable.set(firstCrossable, limits.size());
        for (int i = 0; i < unit.crossableConstraints().size(); i++) {
            if (isOnSetPointsAlone(limits.get(firstCrossable + i))) {
                throw new InvalidModelException(
                        path + "/crossableConstraints/" + i,
                        quote(unit.crossableConstraints().get(i))
                                + " is among set-points alone, so no move crosses it.",
                        "List it under constraints.");
            }
        }
        parts.add(new Part(
                free.stream().mapToInt(this::number).toArray(),
                new Equations(own),
                new FormulaParser(path + "/cost", unit.cost(), visible).expression(),
                IntStream.range(firstLimit, limits.size()).toArray()));
        return own;
    }

    private void addLimits(String path, List<String> constraints, Map<String, Integer> visible) {
        for (int i = 0; i < constraints.size(); i++) {
            List<Formula> sides = new FormulaParser(path + i, constraints.get(i), visible).limits();
            if (sides.size() > 1 && !isOnSetPointsAlone(sides.get(0))) {
                throw new InvalidModelException(
                        path + i,
                        quote(constraints.get(i))
                                + " is an equation on more than set-points, which no measurement meets exactly.",
                        "Give a band, as one limit with >= and one with <=.");
            }
            limits.addAll(sides);
        }
    }

    private Equations.Equation equation(String path, String name, String text, Map<String, Integer> visible) {
        if (text.contains("=")) {
            return new Equations.Equation(
                    number(name), new FormulaParser(path, text, visible).equation(), Optional.empty());
        }
        Formula value = new FormulaParser(path, text, visible).expression();
        return new Equations.Equation(number(name), value.less(number(name)), Optional.of(value));
    }

    private int number(String name) {
        return requireNonNull(numbers.get(name));
    }

    public List<Unit> units() {
        return units;
    }

    /** The name of each variable, in their order. */
    public List<String> names() {
        return List.copyOf(numbers.keySet());
    }

    public List<Unit.SetPoint> setPoints() {
        return units.stream().flatMap(unit -> unit.setPoints().stream()).toList();
    }

    /** The names of the measured outputs, in the order in which a plant reports them. */
    public List<String> measuredOutputs() {
        return units.stream()
                .flatMap(unit -> unit.outputs().stream())
                .filter(Unit.Output::measured)
                .map(Unit.Output::name)
                .toList();
    }

    /** The variables as they are declared. */
    public double[] initial() {
        return initial.stream().mapToDouble(Double::doubleValue).toArray();
    }

    /**
     * All variables at steady state under these set-points, with the parameters of {@code near} and starting from it.
     *
     * @throws ArithmeticException if a formula is undefined there, or no steady state is found
     */
    public double[] steadyState(double[] setPointValues, double[] near) {
        return closed.solve(Dense.with(near, setPoints, setPointValues));
    }

    /** A state with measurements in place of the model's outputs, and of the inputs that they feed. */
    public double[] measuredState(double[] state, double[] measurements) {
        return connected(Dense.with(state, measured, measurements));
    }

    /** A state with measurements in place of the model's outputs, and everything that depends on them worked out again. */
    double[] reconciled(double[] state, double[] measurements) {
        return unmeasured.solve(Dense.with(state, measured, measurements));
    }

    /** With each input equal to its source. It serves for derivatives as well as for values. */
    double[] connected(double[] state) {
        return Dense.with(state, inputs, Dense.pick(state, sources));
    }

    /**
     * The sum of the units' costs at a state.
     *
     * @throws ArithmeticException if a cost is undefined there
     */
    public double cost(double[] state) {
        return parts.stream().mapToDouble(part -> part.cost().at(state)).sum();
    }

    /**
     * Each unit's cost at a state, by id and in the units' order.
     *
     * @throws ArithmeticException if a cost is undefined there
     */
    public Map<String, Double> costByUnit(double[] state) {
        Map<String, Double> costs = new LinkedHashMap<>();
        for (int unit = 0; unit < units.size(); unit++) {
            costs.put(units.get(unit).id(), parts.get(unit).cost().at(state));
        }
        return costs;
    }

    /** The cost of each group of connected units, at the place of its first unit. */
    double[] costByGroup(double[] state) {
        double[] costs = new double[groups.length];
        for (int unit = 0; unit < groups.length; unit++) {
            costs[groups[unit]] += parts.get(unit).cost().at(state);
        }
        return costs;
    }

    /** The constraints that a state breaks, or would if its variables moved by a hundredth. */
    public List<String> tightLimits(double[] state) {
        return limits.stream()
                .filter(limit -> limit.at(state) + TIGHT_SHARE * limit.largestTerm(state) >= 0)
                .map(Formula::toString)
                .distinct()
                .toList();
    }

    /**
     * The limits on outputs that a measurement does not keep, however slightly. A plant may rest only where there are none.
     *
     * @throws ArithmeticException if a formula is undefined there
     */
    public List<String> limitsNotKept(Observation observation) {
        return Measurement.of(this, observation)
                .notKept()
                .mapToObj(i -> limits.get(i).toString())
                .toList();
    }

    /**
     * The limits on outputs that a measurement passes by more than its noise explains. While {@code searching}, that
     * leaves out the crossable ones and the slight crossings that a search along a limit makes.
     *
     * @throws ArithmeticException if a formula is undefined there
     */
    public List<String> limitsBreached(Observation observation, boolean searching) {
        return Measurement.of(this, observation)
                .breached(searching ? Measurement.ALLOWANCE : Measurement.ALLOWANCE_AT_REST)
                .filter(i -> !searching || isGuarded(i))
                .mapToObj(i -> limits.get(i).toString())
                .toList();
    }

    boolean hasGuardedLimit() {
        return IntStream.range(0, limits.size()).anyMatch(this::isGuarded);
    }

    /** Whether a limit is on outputs, and should hold during the search as well as after it. */
    boolean isGuarded(int limit) {
        return !crossable.get(limit) && !isOnSetPointsAlone(limits.get(limit));
    }

    double[] costGradient(double[] state) {
        double[] gradient = new double[state.length];
        parts.forEach(part -> Dense.addScaled(gradient, 1, part.cost().gradient(state)));
        return gradient;
    }

    /** The gradient of the cost plus the limits times these multipliers, by every variable. */
    double[] lagrangianGradient(double[] state, double[] multipliers) {
        double[] gradient = costGradient(state);
        for (int i = 0; i < limits.size(); i++) {
            Dense.addScaled(gradient, multipliers[i], limits.get(i).gradient(state));
        }
        return gradient;
    }

    /** Cost and limits at a state, with derivatives along these directions of change. */
    Sqp.Values values(double[] state, double[][] directions) {
        return new Sqp.Values(
                cost(state),
                Dense.times(directions, costGradient(state)),
                limits.stream().mapToDouble(limit -> limit.at(state)).toArray(),
                limits.stream()
                        .map(limit -> Dense.times(directions, limit.gradient(state)))
                        .toArray(double[][]::new));
    }

    boolean isOnSetPointsAlone(Formula limit) {
        return limit.variables().allMatch(variable -> variable < setPoints.length);
    }

    /** The first constraint among set-points alone that these break. */
    public Optional<String> brokenSetPointLimit(double[] setPointValues) {
        return limits.stream()
                .filter(limit -> isOnSetPointsAlone(limit)
                        && limit.at(setPointValues) > 0
                        && limit.at(setPointValues) > ROUNDING * limit.largestTerm(setPointValues))
                .map(Formula::toString)
                .findFirst();
    }

    /** The constraint that a state breaks most, if it breaks any by more than this. */
    public Optional<String> brokenLimit(double[] state, double allowed) {
        return limits.stream()
                .filter(limit -> limit.at(state) > allowed)
                .max(Comparator.comparingDouble(limit -> limit.at(state)))
                .map(Formula::toString);
    }
}
