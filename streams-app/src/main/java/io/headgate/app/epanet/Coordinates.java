package io.headgate.app.epanet;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Where a model's nodes and links are drawn. No plan depends on that, so a line that cannot be read is passed over. */
public final class Coordinates {
    private final Map<String, List<Point>> nodes;
    private final Map<String, List<Point>> links;

    /** In the file's own units, with y rising to the north. */
    public record Point(double x, double y) {}

    Coordinates(InpFile file) {
        nodes = pointsById(file.section("COOR"));
        links = pointsById(file.section("VERT"));
    }

    private static Map<String, List<Point>> pointsById(List<InpFile.Line> lines) {
        return lines.stream()
                .filter(line -> line.isNumber(1) && line.isNumber(2))
                .collect(Collectors.groupingBy(
                        line -> line.word(0),
                        Collectors.mapping(line -> new Point(line.number(1), line.number(2)), Collectors.toList())));
    }

    /** Of two lines for one node, the later counts. */
    public Optional<Point> ofNode(String id) {
        return nodes.getOrDefault(id, List.of()).stream().reduce((earlier, later) -> later);
    }

    /** The bends of a link, in order from its first node. */
    public List<Point> verticesOf(String id) {
        return List.copyOf(links.getOrDefault(id, List.of()));
    }
}
