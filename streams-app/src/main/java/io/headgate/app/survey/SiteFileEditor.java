package io.headgate.app.survey;

import static io.headgate.solvers.Wording.quote;

import com.fasterxml.jackson.databind.node.TextNode;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Text;
import io.headgate.app.site.plant.HistoryAnalysis;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.CollectionNode;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** Changes values in a site file, YAML or JSON, and leaves its comments and its layout as they are. */
final class SiteFileEditor {
    /** A long list is written with this many numbers on a line. */
    private static final int NUMBERS_A_LINE = 12;

    private final String source;
    private final String text;
    private final MappingNode site;
    private final boolean json;
    private final List<Splice> splices = new ArrayList<>();

    private record Splice(int from, int to, String replacement) {}

    private SiteFileEditor(String source, String text) {
        this.source = source;
        this.text = text;
        LoaderOptions options = new LoaderOptions();
        options.setMaxAliasesForCollections(Integer.MAX_VALUE);
        Node root;
        try {
            // Tabs and no-break spaces, which a site file may be indented with, are swapped one for one, so places stay
            // true.
            root = new Yaml(options)
                    .compose(new StringReader(
                            text.replace('\u00A0', ' ').replace('\t', ' ').replace('\u001A', ' ')));
        } catch (YAMLException e) {
            throw new BadInputException(
                    source,
                    "it cannot be edited as it is written.",
                    "Remove any // comments, or edit it by hand from what check --history says.");
        }
        site = (MappingNode) child(root, "site").orElse(root);
        json = ((ScalarNode) site.getValue().get(0).getKeyNode()).getScalarStyle()
                == DumperOptions.ScalarStyle.DOUBLE_QUOTED;
    }

    /** An edit for an id that its list lacks adds an entry. */
    static String apply(String source, String text, List<HistoryAnalysis.Edit> edits) {
        SiteFileEditor editor = new SiteFileEditor(source, text);
        Map<String, Map<String, Map<String, Object>>> added = new LinkedHashMap<>();
        for (HistoryAnalysis.Edit edit : edits) {
            editor.entry(edit.list(), edit.id())
                    .ifPresentOrElse(
                            entry -> editor.set(entry, List.of(edit.key().split("\\.", -1)), edit.value()),
                            () -> added.computeIfAbsent(edit.list(), list -> new LinkedHashMap<>())
                                    .computeIfAbsent(edit.id(), id -> new LinkedHashMap<>(Map.of("id", id)))
                                    .put(edit.key(), edit.value()));
        }
        added.forEach((list, entries) -> editor.add(list, List.copyOf(entries.values())));
        editor.splices.sort(Comparator.comparingInt(Splice::from));
        StringBuilder edited = new StringBuilder();
        int copied = 0;
        for (Splice splice : editor.splices) {
            edited.append(text, copied, splice.from)
                    .append(text.contains("\r\n") ? splice.replacement.replace("\n", "\r\n") : splice.replacement);
            copied = splice.to;
        }
        return edited.append(text, copied, text.length()).toString();
    }

    private static Optional<Node> child(Node parent, String key) {
        return parent instanceof MappingNode mapping
                ? mapping.getValue().stream()
                        .filter(pair -> pair.getKeyNode() instanceof ScalarNode name
                                && Text.tidy(name.getValue()).equals(key))
                        .map(NodeTuple::getValueNode)
                        .findFirst()
                : Optional.empty();
    }

    /** The path is of lists within each other, such as {@code tanks.parts}. */
    private Optional<Node> entry(String path, String id) {
        Stream<Node> entries = Stream.of(site);
        for (String list : path.split("\\.", -1)) {
            entries = entries.flatMap(parent -> child(parent, list).stream())
                    .flatMap(items ->
                            items instanceof SequenceNode sequence ? sequence.getValue().stream() : Stream.empty());
        }
        return entries.filter(entry -> child(entry, "id")
                        .filter(name -> name instanceof ScalarNode scalar
                                && Text.tidy(scalar.getValue()).equals(id))
                        .isPresent())
                .findFirst();
    }

    private void set(Node parent, List<String> keys, Object value) {
        Optional<Node> old = child(parent, keys.get(0));
        if (parent.getAnchor() != null
                || old.filter(node -> node.getAnchor() != null).isPresent()
                || (old.isEmpty() && keys.size() > 1)) {
            throw new BadInputException(
                    source + ":" + (parent.getStartMark().getLine() + 1),
                    quote(keys.get(0)) + " is shared through an anchor, so it cannot be changed for one asset.",
                    "Write it out for each asset, or edit the file by hand from what check --history says.");
        }
        if (keys.size() > 1) {
            set(old.orElseThrow(), keys.subList(1, keys.size()), value);
        } else if (old.isPresent()) {
            Node node = old.get();
            boolean block = node instanceof SequenceNode list && list.getFlowStyle() == DumperOptions.FlowStyle.BLOCK;
            int column = parent.getStartMark().getColumn();
            splices.add(new Splice(
                    place(node.getStartMark()),
                    end(node),
                    (block || end(node) == place(node.getStartMark()) ? " " : "") + written(value, column)));
        } else {
            append((MappingNode) parent, keys.get(0), value);
        }
    }

    /** Puts a key after a mapping's last. */
    private void append(MappingNode mapping, String key, Object value) {
        int column = mapping.getStartMark().getColumn();
        String pair = written(key, 0) + ": " + written(value, column);
        if (mapping.getFlowStyle() == DumperOptions.FlowStyle.FLOW) {
            int at = mapping.getValue().isEmpty() ? place(mapping.getEndMark()) - 1 : end(last(mapping));
            splices.add(new Splice(at, at, (mapping.getValue().isEmpty() ? "" : ", ") + pair));
        } else {
            insertLine(mapping, " ".repeat(column) + pair);
        }
    }

    private void add(String list, List<Map<String, Object>> entries) {
        if (!(child(site, list).orElse(null) instanceof SequenceNode sequence)
                || sequence.getValue().isEmpty()) {
            set(site, List.of(list), entries);
            return;
        }
        int column = sequence.getStartMark().getColumn();
        for (Map<String, Object> entry : entries) {
            if (sequence.getFlowStyle() == DumperOptions.FlowStyle.FLOW) {
                splices.add(new Splice(end(last(sequence)), end(last(sequence)), ", " + written(entry, column)));
            } else {
                insertLine(sequence, " ".repeat(column) + "- " + written(entry, column + 2));
            }
        }
    }

    /** Inserts a line after the one on which a node ends, and so after any comment on it. */
    private void insertLine(Node after, String line) {
        int at = end(after);
        while (at < text.length() && text.charAt(at) != '\n' && text.charAt(at) != '\r') {
            at++;
        }
        splices.add(new Splice(at, at, "\n" + line));
    }

    private static Node last(Node collection) {
        return collection instanceof MappingNode mapping
                ? mapping.getValue().get(mapping.getValue().size() - 1).getValueNode()
                : ((SequenceNode) collection)
                        .getValue()
                        .get(((SequenceNode) collection).getValue().size() - 1);
    }

    /** The end mark of a block is where the next thing starts, so it is found from the block's last value. */
    private int end(Node node) {
        if (!(node instanceof CollectionNode<?> collection)
                || collection.getFlowStyle() == DumperOptions.FlowStyle.FLOW) {
            return place(node.getEndMark());
        }
        // The marks of an alias are those of its anchor, further up.
        int keyEnd = node instanceof MappingNode mapping
                ? place(mapping.getValue()
                        .get(mapping.getValue().size() - 1)
                        .getKeyNode()
                        .getEndMark())
                : 0;
        return Math.max(keyEnd, end(last(node)));
    }

    private int place(Mark mark) {
        return text.offsetByCodePoints(0, mark.getIndex());
    }

    private String written(Object value, int column) {
        if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .map(pair -> written(pair.getKey(), 0) + ": " + written(pair.getValue(), column))
                    .collect(Collectors.joining(", ", "{", "}"));
        }
        if (value instanceof List<?> list) {
            return IntStream.range(0, list.size())
                    .mapToObj(i -> (i % NUMBERS_A_LINE == 0 ? "\n" + " ".repeat(column + 2) : " ")
                            + written(list.get(i), column + 2))
                    .collect(Collectors.joining(",", "[", "]"));
        }
        boolean plain = !(value instanceof String name) || (!json && name.matches("(?!(?i:null)$)[A-Za-z][\\w.-]*"));
        return plain ? value.toString() : new TextNode(value.toString()).toString();
    }
}
