package io.headgate.app.input;

import io.headgate.solvers.Wording;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.ReaderException;
import org.yaml.snakeyaml.reader.StreamReader;

/** YAML with anchors and merge keys, read from the parser's events so that no tag ever constructs an object. */
final class YamlDocument {
    private static final int MAX_CHARACTERS = 8_000_000;
    private static final Set<String> NULLS = Set.of("", "~", "null", "Null", "NULL");

    private final String file;
    private final Map<String, Anchored> anchors = new HashMap<>();
    private int values;

    private record Anchored(Node.Content content, int values) {}

    YamlDocument(String file) {
        this.file = file;
    }

    Node parse(String text) {
        if (text.length() > MAX_CHARACTERS) {
            throw new BadInputException(
                    file,
                    "the YAML is longer than " + MAX_CHARACTERS + " characters.",
                    "Write a case of this size as JSON.");
        }
        LoaderOptions options = new LoaderOptions();
        options.setCodePointLimit(MAX_CHARACTERS);
        try {
            // Text pasted from a page or a mail is often indented with no-break spaces.
            Parser parser =
                    new ParserImpl(new StreamReader(text.replace('\u00A0', ' ').replace("\u001A", "")), options);
            Node root = null;
            while (!parser.checkEvent(Event.ID.StreamEnd)) {
                if (!(parser.peekEvent() instanceof NodeEvent) || isNull(parser.peekEvent())) {
                    parser.getEvent();
                } else if (root == null) {
                    root = read(parser, "the file", line(parser.peekEvent().getStartMark()), 0);
                } else {
                    throw new BadInputException(
                            place(parser.peekEvent().getStartMark()),
                            "a second document starts here.",
                            "Keep one in each file.");
                }
            }
            if (root == null) {
                throw new BadInputException(file, "the file is empty.", "Start from a file in examples/.");
            }
            return root;
        } catch (MarkedYAMLException e) {
            String remedy = String.valueOf(e.getProblem()).contains("TAB")
                    ? "Indent with spaces, not tabs."
                    : "Check the indentation, colons, quotes and brackets"
                            + (e.getContextMark() == null
                                    ? " here."
                                    : " from line " + line(e.getContextMark()) + " on.");
            throw new BadInputException(
                    place(e.getProblemMark()),
                    "this is not valid YAML: " + String.valueOf(e.getProblem()).replaceAll("\\p{Cc}", "?") + ".",
                    remedy);
        } catch (ReaderException e) {
            long line = 1
                    + text.codePoints()
                            .limit(e.getPosition())
                            .filter(c -> c == '\n')
                            .count();
            throw new BadInputException(
                    file + ":" + line,
                    "there is a control character in the text.",
                    "Check that it is a text file, saved as UTF-8.");
        } catch (YAMLException | NumberFormatException e) {
            throw new BadInputException(
                    file, "this is not valid YAML: " + e.getMessage(), "Check that it is the right file.");
        }
    }

    private Node read(Parser parser, String name, int line, int depth) {
        NodeEvent event = (NodeEvent) parser.getEvent();
        int before = values++;
        Documents.requireWithinLimits(file + ":" + line, depth, values);
        if (event instanceof AliasEvent) {
            Anchored target = anchors.get(event.getAnchor());
            if (target == null) {
                throw new BadInputException(
                        file + ":" + line,
                        "the alias " + Wording.quote(event.getAnchor()) + " has no anchor.",
                        "Define it above, with &.");
            }
            values += target.values();
            Documents.requireWithinLimits(file + ":" + line, depth, values);
            return new Node(file, line, name, target.content());
        }
        Node.Content content;
        if (event instanceof ScalarEvent scalar) {
            content = isNull(event) ? new Node.Empty() : new Node.Scalar(scalar.getValue());
        } else {
            content = event.is(Event.ID.SequenceStart)
                    ? list(parser, Documents.itemName(name), depth)
                    : mapping(parser, depth);
            parser.getEvent();
        }
        if (event.getAnchor() != null) {
            anchors.put(event.getAnchor(), new Anchored(content, values - before));
        }
        return new Node(file, line, name, content);
    }

    private Node.Content list(Parser parser, String itemName, int depth) {
        List<Node> items = new ArrayList<>();
        while (!parser.checkEvent(Event.ID.SequenceEnd)) {
            items.add(read(parser, itemName, line(parser.peekEvent().getStartMark()), depth + 1));
        }
        return new Node.Sequence(items);
    }

    private Node.Content mapping(Parser parser, int depth) {
        Map<String, Node> entries = new LinkedHashMap<>();
        while (!parser.checkEvent(Event.ID.MappingEnd)) {
            int line = line(parser.peekEvent().getStartMark());
            String key = read(parser, "a key", line, depth + 1).text();
            Documents.put(entries, key, read(parser, key, line, depth + 1));
        }
        Node merged = entries.remove("<<");
        if (merged != null) {
            (merged.isList() ? merged.items() : List.of(merged))
                    .forEach(source -> source.entries().forEach(entries::putIfAbsent));
        }
        return new Node.Mapping(entries);
    }

    private static boolean isNull(Event event) {
        return event instanceof ScalarEvent scalar && scalar.isPlain() && NULLS.contains(scalar.getValue());
    }

    private String place(@Nullable Mark mark) {
        return mark == null ? file : file + ":" + line(mark);
    }

    private static int line(Mark mark) {
        return mark.getLine() + 1;
    }
}
