package io.headgate.app.input;

import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** A value in a YAML or JSON document that knows where it stands, so that every complaint can name its line. */
public final class Node {
    public static final int LONGEST_ID = 128;

    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

    /** Scalars stay text until asked for as something else, so that {@code no} and {@code 007} are just names. */
    sealed interface Content {}

    record Empty() implements Content {}

    record Scalar(String text) implements Content {}

    record Mapping(Map<String, Node> entries) implements Content {}

    record Sequence(List<Node> items) implements Content {}

    /** A JSON array of numbers, kept compact because a case can hold a million. */
    record Numbers(double[] values) implements Content {}

    private final String file;
    private final int line;
    private final String name;
    private final Content content;

    Node(String file, int line, String name, Content content) {
        this.file = file;
        this.line = line;
        this.name = name;
        this.content = content;
    }

    public BadInputException fault(String cause, String remedy) {
        return new BadInputException(place(), cause, remedy);
    }

    /** A value from the command line has no line, and its flag in place of a file. */
    private String place() {
        return line == 0 ? file : file + ":" + line;
    }

    /** This mapping, with values from the command line in place of its own. A key such as gridMinutes is a flag such as --grid-minutes. */
    public Node overriddenBy(Map<String, String> values) {
        Map<String, Node> merged = new LinkedHashMap<>(entries());
        values.forEach((key, value) -> merged.put(
                key,
                new Node("--" + key.replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT), 0, key, new Scalar(value))));
        return new Node(file, line, name, new Mapping(merged));
    }

    /** Runs a constructor of the solvers, and places its complaint at the line that it concerns. */
    public <T> T build(Supplier<T> constructor) {
        try {
            return constructor.get();
        } catch (InvalidModelException e) {
            Node at = this;
            for (String step : e.path().split("/", -1)) {
                at = at.child(step).orElse(at);
            }
            throw new BadInputException(at.place() + ": " + e.getMessage());
        }
    }

    private Optional<Node> child(String step) {
        if (content instanceof Sequence sequence && step.matches("\\d+")) {
            return sequence.items().stream().skip(Long.parseLong(step)).findFirst();
        }
        return content instanceof Mapping ? find(step) : Optional.empty();
    }

    public Map<String, Node> entries() {
        if (content instanceof Empty) {
            return Map.of();
        }
        if (content instanceof Mapping mapping) {
            return mapping.entries();
        }
        throw fault(
                name + " is not a set of keys and values.",
                "Write it as lines of \"key: value\", with a space after each colon.");
    }

    /** Refuses any other key, and returns this node. */
    public Node allow(Collection<String> keys) {
        Set<String> valid = new LinkedHashSet<>(keys);
        entries().forEach((key, value) -> {
            if (!valid.contains(key)) {
                throw value.fault("unknown key " + quote(key) + " in " + name + ".", Wording.suggest(key, valid));
            }
        });
        return this;
    }

    public Node allow(String... keys) {
        return allow(List.of(keys));
    }

    /** A key without a value counts as absent. */
    public Optional<Node> find(String key) {
        return Optional.ofNullable(entries().get(key)).filter(node -> !(node.content instanceof Empty));
    }

    public Node get(String key) {
        return find(key).orElseThrow(() -> fault(name + " lacks " + quote(key) + ".", "Add it."));
    }

    /** The list or mapping under a key, or an empty one. */
    public Node section(String key) {
        return find(key).orElse(new Node(file, line, key, new Empty()));
    }

    /** This mapping's values, each read by the function, in their order. A key without a value counts as absent. */
    public <T> Map<String, T> values(Function<Node, T> reader) {
        Map<String, T> values = new LinkedHashMap<>();
        entries().keySet().forEach(key -> find(key).ifPresent(value -> values.put(key, reader.apply(value))));
        return values;
    }

    public boolean isScalar() {
        return content instanceof Scalar;
    }

    /** As maps, lists and strings, to be written out again. */
    public Object plain() {
        if (content instanceof Mapping mapping) {
            Map<String, Object> entries = new LinkedHashMap<>();
            mapping.entries().keySet().forEach(key -> find(key).ifPresent(value -> entries.put(key, value.plain())));
            return entries;
        }
        return isScalar() ? text() : items().stream().map(Node::plain).toList();
    }

    public boolean isList() {
        return content instanceof Sequence || content instanceof Numbers;
    }

    /** An empty mapping or list, at this place. */
    public Node empty() {
        return new Node(file, line, name, new Empty());
    }

    public List<Node> items() {
        if (content instanceof Empty) {
            return List.of();
        }
        if (content instanceof Sequence sequence) {
            return sequence.items();
        }
        if (content instanceof Numbers numbers) {
            return Arrays.stream(numbers.values())
                    .mapToObj(value -> new Node(
                            file,
                            line,
                            name,
                            new Scalar(BigDecimal.valueOf(value)
                                    .stripTrailingZeros()
                                    .toPlainString())))
                    .toList();
        }
        throw fault(name + " is not a list.", "Write it as [a, b], or as lines that start with \"- \".");
    }

    public String text() {
        if (!(content instanceof Scalar scalar)) {
            throw fault(
                    name + " is not a single value.", "Give one value, in quotes if it holds a colon or a bracket.");
        }
        if (scalar.text().indexOf(Text.UNDECODABLE) >= 0) {
            throw fault(quote(scalar.text()) + " is not valid UTF-8.", "Save the file as UTF-8.");
        }
        return Text.tidy(scalar.text());
    }

    /** A single value with its spaces and accents as they were written. */
    public String verbatim() {
        return content instanceof Scalar scalar ? scalar.text() : text();
    }

    /** The name of a site, an asset or a tag. */
    public String id() {
        String id = text();
        if (!isId(id)) {
            throw fault(quote(id) + " cannot be a name.", "Use 1 to " + LONGEST_ID + " characters, on one line.");
        }
        return id;
    }

    public static boolean isId(String text) {
        boolean valid = !text.isEmpty() && text.length() <= LONGEST_ID;
        for (int i = 0; valid && i < text.length(); i++) {
            valid = !Character.isISOControl(text.charAt(i));
        }
        return valid;
    }

    public String id(String key, String usual) {
        return find(key).map(Node::id).orElse(usual);
    }

    public double number() {
        String text = text();
        String plain = text.replace('\u2212', '-').replace("_", "");
        if (plain.length() > 400 || !NUMBER.matcher(plain).matches() || Double.isInfinite(Double.parseDouble(plain))) {
            throw fault(
                    name + " is " + quote(text) + ", which is not a finite number.",
                    "Write it like 1250.5: a point for decimals, no thousands separator and no unit.");
        }
        return Double.parseDouble(plain);
    }

    public double number(String key, double usual) {
        return find(key).map(Node::number).orElse(usual);
    }

    public double number(double least, double most) {
        double value = number();
        if (value < least || value > most) {
            throw fault(
                    name + " is " + Wording.number(value) + ".",
                    "Use a number from " + Wording.number(least) + " to " + Wording.number(most) + ".");
        }
        return value;
    }

    public double number(String key, double usual, double least, double most) {
        return find(key).map(node -> node.number(least, most)).orElse(usual);
    }

    public int integer(int least, int most) {
        double value = number(least, most);
        if (value != Math.rint(value)) {
            throw fault(name + " is " + Wording.number(value) + ".", "Use a whole number.");
        }
        return (int) value;
    }

    public int integer(String key, int usual, int least, int most) {
        return find(key).map(node -> node.integer(least, most)).orElse(usual);
    }

    public double[] numbers() {
        return content instanceof Numbers numbers
                ? numbers.values()
                : items().stream().mapToDouble(Node::number).toArray();
    }

    /** A list of exactly this length, where {@code each} says what an entry stands for. */
    public double[] numbers(int length, String each) {
        double[] values = numbers();
        if (values.length != length) {
            throw fault(
                    quote(name) + " has " + values.length + " values where " + length + " are needed.",
                    "Give one for each " + each + ".");
        }
        return values;
    }

    public boolean flag(String key, boolean usual) {
        return find(key)
                .map(node -> node.choice(Map.of("true", true, "false", false)))
                .orElse(usual);
    }

    /** A constant, written in any case. */
    public <E extends Enum<E>> E choice(String key, E usual) {
        Map<String, E> options = new HashMap<>();
        for (E option : usual.getDeclaringClass().getEnumConstants()) {
            options.put(option.name().toLowerCase(Locale.ROOT).replace('_', '-'), option);
        }
        return find(key).map(node -> node.choice(options)).orElse(usual);
    }

    public <T> T choice(Map<String, T> options) {
        T chosen = options.get(text().toLowerCase(Locale.ROOT));
        if (chosen == null) {
            throw fault(
                    name + " cannot be " + quote(text()) + ".",
                    Wording.suggest(text(), new TreeSet<>(options.keySet())));
        }
        return chosen;
    }
}
