package io.headgate.app.process;

import io.headgate.app.input.Node;
import io.headgate.app.site.SiteSettings;
import io.headgate.solvers.process.ProcessModel;
import io.headgate.solvers.process.Unit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the units of a process. */
final class ModelFile {
    private ModelFile() {}

    /** The model, starting from the set-points in {@code start} and with those in {@code fixed} held. */
    static ProcessModel model(Node site, Node start, Node fixed) {
        site.allow(SiteSettings.keysAnd("units", "cycleMinutes", "steadyState", "solver", "simulation"));
        List<Unit> units = site.get("units").items().stream()
                .map(unit -> unit(unit, start, fixed))
                .toList();
        ProcessModel model = site.build(() -> new ProcessModel(units));
        List<String> names = model.setPoints().stream().map(Unit.SetPoint::name).toList();
        start.allow(names);
        fixed.allow(names);
        if (model.measuredOutputs().isEmpty()) {
            throw site.get("units").fault("no output is measured, so nothing could correct the model.", "Add one.");
        }
        return model;
    }

    private static Unit unit(Node unit, Node start, Node fixed) {
        unit.allow("id", "setPoints", "inputs", "parameters", "outputs", "cost", "constraints");
        Map<String, String> inputs = new LinkedHashMap<>();
        unit.section("inputs").entries().forEach((name, source) -> inputs.put(name, source.text()));
        Map<String, Double> parameters = new LinkedHashMap<>();
        Node given = unit.section("parameters");
        if (given.isList()) {
            given.items().forEach(name -> parameters.put(name.text(), 0.0));
        } else {
            given.entries().forEach((name, value) -> parameters.put(name, value.number()));
        }
        return new Unit(
                unit.get("id").id(),
                unit.section("setPoints").entries().entrySet().stream()
                        .map(entry -> setPoint(entry.getKey(), entry.getValue(), start, fixed))
                        .toList(),
                inputs,
                parameters,
                outputs(unit.section("outputs")),
                unit.find("cost").map(Node::text).orElse("0"),
                unit.section("constraints").items().stream().map(Node::text).toList());
    }

    private static Unit.SetPoint setPoint(String name, Node node, Node start, Node fixed) {
        node.allow("initial", "min", "max", "maxMove", "safe", "unit", "tag", "tolerance");
        double none = Double.POSITIVE_INFINITY;
        double initial =
                fixed.number(name, start.number(name, node.get("initial").number()));
        return node.build(() -> new Unit.SetPoint(
                name,
                initial,
                fixed.number(name, node.number("min", -none)),
                fixed.number(name, node.number("max", none)),
                node.number("maxMove", none)));
    }

    /** Each is a formula, or a mapping with one. */
    static List<Unit.Output> outputs(Node outputs) {
        List<Unit.Output> read = new ArrayList<>();
        outputs.entries().forEach((name, node) -> {
            if (node.isScalar()) {
                read.add(new Unit.Output(name, node.text(), node.text().contains("=") ? 1 : 0, true));
            } else {
                node.allow("formula", "initial", "measured", "unit", "tag", "resolution", "validMin", "validMax");
                String formula = node.get("formula").text();
                read.add(new Unit.Output(
                        name,
                        formula,
                        node.number("initial", formula.contains("=") ? 1 : 0),
                        node.flag("measured", true)));
            }
        });
        return read;
    }
}
