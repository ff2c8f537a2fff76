package io.headgate.app.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** JSON, with the comments and trailing commas that people leave in it. */
final class JsonDocument {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_YAML_COMMENTS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .build();
    private final String file;
    private double values;

    JsonDocument(String file) {
        this.file = file;
    }

    Node parse(String text) {
        try {
            return parse(JSON.createParser(text));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Node parse(JsonParser parser) {
        try (parser) {
            parser.nextToken();
            Node root = read(parser, "the file", 0);
            if (parser.nextToken() != null) {
                throw new BadInputException(
                        file + ":" + line(parser),
                        "there is more after the closing brace.",
                        "Keep one document in a file.");
            }
            return root;
        } catch (JsonProcessingException e) {
            String cause =
                    e.getOriginalMessage().replaceAll("(?s) \\((start marker|for \\w+ starting) at.*|\\p{Cc}", "");
            throw new BadInputException(
                    file + ":" + (e.getLocation() == null ? 1 : e.getLocation().getLineNr()),
                    "this is not valid JSON: " + cause + ".",
                    "Check the quotes, commas and brackets here, and that the file is whole.");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Node read(JsonParser parser, String name, int depth) throws IOException {
        int line = line(parser);
        Documents.requireWithinLimits(file + ":" + line, depth, ++values);
        Node.Content content = switch (parser.currentToken()) {
            case START_OBJECT -> mapping(parser, depth);
            case START_ARRAY -> list(parser, Documents.itemName(name), depth);
            case VALUE_NULL -> new Node.Empty();
            default -> new Node.Scalar(parser.getText());
        };
        return new Node(file, line, name, content);
    }

    private Node.Content mapping(JsonParser parser, int depth) throws IOException {
        Map<String, Node> entries = new LinkedHashMap<>();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String key = parser.currentName();
            parser.nextToken();
            Documents.put(entries, key, read(parser, key, depth + 1));
        }
        return new Node.Mapping(entries);
    }

    private Node.Content list(JsonParser parser, String itemName, int depth) throws IOException {
        int line = line(parser);
        DoubleStream.Builder numbers = DoubleStream.builder();
        while (parser.nextToken().isNumeric() && Double.isFinite(parser.getDoubleValue())) {
            numbers.add(parser.getDoubleValue());
            values += 0.1;
            if (values > Documents.MAX_VALUES) {
                Documents.requireWithinLimits(file + ":" + line, depth, values);
            }
        }
        Node.Numbers leading = new Node.Numbers(numbers.build().toArray());
        if (parser.currentToken() == JsonToken.END_ARRAY) {
            return leading;
        }
        values += leading.values().length;
        Documents.requireWithinLimits(file + ":" + line, depth, values);
        List<Node> items = new ArrayList<>(new Node(file, line, itemName, leading).items());
        do {
            items.add(read(parser, itemName, depth + 1));
        } while (parser.nextToken() != JsonToken.END_ARRAY);
        return new Node.Sequence(items);
    }

    private static int line(JsonParser parser) {
        return parser.currentTokenLocation().getLineNr();
    }
}
