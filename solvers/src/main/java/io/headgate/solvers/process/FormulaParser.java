package io.headgate.solvers.process;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.process.Formula.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads formulas by recursive descent. Powers bind tighter than a sign and group from the right, as on paper. */
final class FormulaParser {
    static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_]*");
    static final Map<String, Operation> FUNCTIONS = new TreeMap<>(Map.of(
            "exp",
            Operation.EXP,
            "ln",
            Operation.LN,
            "log10",
            Operation.LOG10,
            "sqrt",
            Operation.SQRT,
            "sin",
            Operation.SIN,
            "cos",
            Operation.COS,
            "tanh",
            Operation.TANH));

    private static final int MAX_CHARACTERS = 2_000;
    private static final int MAX_DEPTH = 50;
    private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

    private final String path;
    private final String original;
    private final String text;
    private final Map<String, Integer> variables;
    private final List<Formula.Step> steps = new ArrayList<>();
    private int at;
    private int depth;

    /** Faults are reported at {@code path}. */
    FormulaParser(String path, String formula, Map<String, Integer> variables) {
        this.path = path;
        this.variables = variables;
        original = formula;
        // As they come from a word processor. Each keeps its column.
        text = formula.replace('\u2212', '-')
                .replace('\u2013', '-')
                .replace('×', '*')
                .replace('·', '*')
                .replace('\u00A0', ' ');
        if (text.length() > MAX_CHARACTERS) {
            throw new InvalidModelException(
                    path,
                    "the formula is over " + MAX_CHARACTERS + " characters.",
                    "Give parts of it names, as outputs that are not measured.");
        }
    }

    Formula expression() {
        sum();
        return finish();
    }

    /** {@code a = b}, as {@code a - b}. */
    Formula equation() {
        int left = sum();
        if (!take("==") && !take("=")) {
            throw fault("an operator or \"=\" is missing", "Write products with *, as in 2*x.");
        }
        add(Operation.SUBTRACT, left, sum());
        return finish();
    }

    /** {@code a <= b} or {@code b >= a}, as {@code a - b}. An equation is two such limits. */
    List<Formula> limits() {
        int left = sum();
        boolean atMost = take("<=") || take("≤");
        boolean atLeast = !atMost && (take(">=") || take("≥"));
        if (!atMost && !atLeast && !take("==") && !take("=")) {
            throw fault("\"<=\", \">=\" or \"=\" is missing", "Write a limit like 2*x + y <= 5.");
        }
        int right = sum();
        List<Formula> limits = new ArrayList<>();
        if (!atLeast) {
            add(Operation.SUBTRACT, left, right);
            limits.add(finish());
        }
        if (!atMost) {
            add(Operation.SUBTRACT, right, left);
            limits.add(finish());
        }
        return limits;
    }

    private Formula finish() {
        if (!take("") || at < text.length()) {
            throw fault(
                    quote(text.substring(at, at + 1)) + " is not expected",
                    "Write products with *, decimals with a point, and one comparison in each limit.");
        }
        return new Formula(original, steps);
    }

    private int sum() {
        int left = product();
        while (true) {
            if (take("+")) {
                left = add(Operation.ADD, left, product());
            } else if (take("-")) {
                left = add(Operation.SUBTRACT, left, product());
            } else {
                return left;
            }
        }
    }

    private int product() {
        int left = signed();
        while (true) {
            if (take("*")) {
                left = add(Operation.MULTIPLY, left, signed());
            } else if (take("/")) {
                left = add(Operation.DIVIDE, left, signed());
            } else {
                return left;
            }
        }
    }

    private int signed() {
        if (++depth > MAX_DEPTH) {
            throw fault(
                    "the formula is nested more than " + MAX_DEPTH + " deep",
                    "Give parts of it names, as outputs that are not measured.");
        }
        int result;
        if (take("-")) {
            result = add(Operation.NEGATE, signed(), 0);
        } else if (take("+")) {
            result = signed();
        } else {
            int base = atom();
            result = take("^") || take("**") ? add(Operation.POWER, base, signed()) : base;
        }
        depth--;
        return result;
    }

    private int atom() {
        if (take("(")) {
            return closed(sum());
        }
        Matcher number = NUMBER.matcher(text).region(at, text.length());
        if (number.lookingAt()) {
            at = number.end();
            steps.add(new Formula.Step(Operation.CONSTANT, 0, 0, Double.parseDouble(number.group())));
            return steps.size() - 1;
        }
        Matcher name = NAME.matcher(text).region(at, text.length());
        if (!name.lookingAt()) {
            throw fault("a number, a name or \"(\" is missing", "Complete the formula.");
        }
        boolean called = text.substring(name.end()).stripLeading().startsWith("(");
        Operation function = FUNCTIONS.get(name.group());
        Integer variable = variables.get(name.group());
        if (called ? function == null : variable == null) {
            throw fault(
                    "there is no " + (called ? "function " : "variable ") + quote(name.group())
                            + (called ? "" : " in this unit"),
                    called
                            ? "Use one of: " + String.join(", ", FUNCTIONS.keySet()) + ". Write products with *."
                            : Wording.suggest(name.group(), variables.keySet()));
        }
        at = name.end();
        return take("(")
                ? add(requireNonNull(function), closed(sum()), 0)
                : add(Operation.VARIABLE, requireNonNull(variable), 0);
    }

    private int closed(int inside) {
        if (!take(")")) {
            throw fault("\")\" or an operator is missing", "Close each bracket, and write products with *.");
        }
        return inside;
    }

    /** Skips spaces, and then this token if it is next. */
    private boolean take(String token) {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        boolean found = text.startsWith(token, at);
        at += found ? token.length() : 0;
        return found;
    }

    private int add(Operation operation, int left, int right) {
        steps.add(new Formula.Step(operation, left, right, 0));
        return steps.size() - 1;
    }

    private InvalidModelException fault(String cause, String remedy) {
        return new InvalidModelException(
                path, "at column " + (at + 1) + " of " + quote(original) + ", " + cause + ".", remedy);
    }
}
