package io.headgate.app.process;

import io.headgate.app.input.Node;
import io.headgate.app.site.layout.SiteSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the units of a process. */
final class ModelFile {
    private ModelFile() {}

    /** Each set-point's limits are checked against this start. */
    static List<ProcessCase.ProcessUnit> units(Node site, ProcessCase.Start start) {
        site.allow(SiteSettings.keysAnd("units", "cycleMinutes", "steadyState", "solver", "simulation"));
        return site.get("units").items().stream().map(unit -> unit(unit, start)).toList();
    }

    private static ProcessCase.ProcessUnit unit(Node unit, ProcessCase.Start start) {
        unit.allow("id", "setPoints", "inputs", "parameters", "outputs", "cost", "constraints", "crossableConstraints");
        Map<String, String> inputs = new LinkedHashMap<>();
        unit.section("inputs").entries().forEach((name, source) -> inputs.put(name, source.text()));
        Map<String, Double> parameters = new LinkedHashMap<>();
        Node given = unit.section("parameters");
        if (given.isList()) {
            given.items().forEach(name -> parameters.put(name.text(), 0.0));
        } else {
            given.entries().forEach((name, value) -> parameters.put(name, value.number()));
        }
        Map<String, ProcessCase.SetPoint> setPoints = new LinkedHashMap<>();
        unit.section("setPoints").entries().forEach((name, node) -> setPoints.put(name, setPoint(name, node, start)));
        return new ProcessCase.ProcessUnit(
                unit.get("id").id(),
                setPoints,
                inputs,
                parameters,
                outputs(unit.section("outputs")),
                unit.find("cost").map(Node::text).orElse("0"),
                unit.section("constraints").items().stream().map(Node::text).toList(),
                unit.section("crossableConstraints").items().stream()
                        .map(Node::text)
                        .toList());
    }

    private static ProcessCase.SetPoint setPoint(String name, Node node, ProcessCase.Start start) {
        node.allow("initial", "min", "max", "maxMove", "safe", "unit", "tag", "tolerance");
        ProcessCase.SetPoint setPoint = new ProcessCase.SetPoint(
                node.get("initial").number(),
                node.find("min").map(Node::number).orElse(null),
                node.find("max").map(Node::number).orElse(null),
                node.find("maxMove").map(Node::number).orElse(null));
        node.build(() -> setPoint.toSolver(name, start));
        return setPoint;
    }

    /** Each output is a formula, or a mapping with one. */
    static Map<String, ProcessCase.Output> outputs(Node outputs) {
        Map<String, ProcessCase.Output> read = new LinkedHashMap<>();
        outputs.entries().forEach((name, node) -> {
            Node keys = node.isScalar()
                    ? node.empty()
                    : node.allow("formula", "initial", "measured", "unit", "tag", "resolution", "validMin", "validMax");
            String formula = (node.isScalar() ? node : node.get("formula")).text();
            // An equation is solved from 1, because a root or a quotient may be undefined at 0.
            read.put(
                    name,
                    new ProcessCase.Output(
                            formula,
                            keys.number("initial", formula.contains("=") ? 1 : 0),
                            keys.flag("measured", true)));
        });
        return read;
    }
}
