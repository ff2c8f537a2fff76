package io.headgate.app.epanet;

import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.internal.hydraulics.Action;
import io.headgate.solvers.internal.hydraulics.Control;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Reads the sections [CONTROLS] and [RULES]. */
final class ControlReader {
    /** In the file's units: values in a rule that differ by less are equal. */
    private static final double TOLERANCE = 1e-3;

    private static final Map<String, Rule.Relation> RELATIONS = Map.of(
            "=",
            Rule.Relation.EQUAL,
            "IS",
            Rule.Relation.EQUAL,
            "<>",
            Rule.Relation.UNEQUAL,
            "NOT",
            Rule.Relation.UNEQUAL,
            "<",
            Rule.Relation.BELOW,
            "BELOW",
            Rule.Relation.BELOW,
            "<=",
            Rule.Relation.AT_MOST,
            ">",
            Rule.Relation.ABOVE,
            "ABOVE",
            Rule.Relation.ABOVE,
            ">=",
            Rule.Relation.AT_LEAST);
    private static final Map<String, Rule.Variable> OF_SYSTEM = Map.of(
            "TIME",
            Rule.Variable.ELAPSED_TIME,
            "CLOCKTIME",
            Rule.Variable.TIME_OF_DAY,
            "DEMAND",
            Rule.Variable.TOTAL_DEMAND);
    private static final Map<String, Rule.Variable> OF_NODE = Map.of(
            "DEMAND",
            Rule.Variable.DEMAND,
            "HEAD",
            Rule.Variable.HEAD,
            "GRADE",
            Rule.Variable.HEAD,
            "LEVEL",
            Rule.Variable.HEAD,
            "PRESSURE",
            Rule.Variable.HEAD,
            "FILLTIME",
            Rule.Variable.TIME_TO_FILL,
            "DRAINTIME",
            Rule.Variable.TIME_TO_DRAIN);
    private static final Map<String, Rule.Variable> OF_LINK =
            Map.of("FLOW", Rule.Variable.FLOW, "STATUS", Rule.Variable.STATUS, "SETTING", Rule.Variable.SETTING);
    private static final Map<String, Map<String, Rule.Variable>> VARIABLES = Map.of(
            "SYSTEM", OF_SYSTEM, "NODE", OF_NODE, "JUNC", OF_NODE, "RESERV", OF_NODE, "TANK", OF_NODE, "LINK", OF_LINK,
            "PIPE", OF_LINK, "PUMP", OF_LINK, "VALVE", OF_LINK);

    private final InpFile file;
    private final InpUnits units;
    private final NodeReader nodes;
    private final LinkReader links;
    private final Consumer<String> notes;

    ControlReader(InpFile file, InpUnits units, NodeReader nodes, LinkReader links, Consumer<String> notes) {
        this.file = file;
        this.units = units;
        this.nodes = nodes;
        this.links = links;
        this.notes = notes;
    }

    List<Control> controls() {
        return file.section("CONT").stream()
                .filter(line -> !line.starts(line.last(), "DISABLED"))
                .map(this::control)
                .toList();
    }

    private Control control(InpFile.Line line) {
        int link = links.names.placeOf(line, 1);
        Action action = new Action(link, links.position(line, 2, link));
        if (line.starts(4, "TIME")) {
            return new Control(action, Control.Trigger.ELAPSED_TIME, 0, InpSettings.triggerSeconds(line));
        }
        if (line.starts(4, "CLOCKTIME")) {
            return new Control(
                    action, Control.Trigger.TIME_OF_DAY, 0, InpSettings.triggerSeconds(line) % HydraulicModel.DAY);
        }
        int place = nodes.names.placeOf(line, 5);
        HydraulicNode node = nodes.nodes.get(place);
        return new Control(
                action,
                line.choice(
                        6,
                        "a condition",
                        Map.of("BELOW", Control.Trigger.HEAD_BELOW, "ABOVE", Control.Trigger.HEAD_ABOVE)),
                place,
                node.elevation()
                        + line.number(7)
                                * (node instanceof HydraulicNode.Junction ? units.pressure() : units.length()));
    }

    /** The lines of each rule, from its word RULE. */
    static List<List<InpFile.Line>> linesByRule(InpFile file) {
        List<List<InpFile.Line>> rules = new ArrayList<>();
        for (InpFile.Line line : file.section("RULE")) {
            if (line.starts(0, "RULE")) {
                rules.add(new ArrayList<>());
            } else if (rules.isEmpty()) {
                throw line.fault("this line belongs to no rule.", "Begin each with RULE and a name.");
            }
            rules.get(rules.size() - 1).add(line);
        }
        return rules;
    }

    List<Rule> rules() {
        return linesByRule(file).stream()
                .filter(lines -> lines.stream().noneMatch(line -> line.starts(0, "DISABLED")))
                .map(this::rule)
                .toList();
    }

    private Rule rule(List<InpFile.Line> lines) {
        List<Rule.Premise> premises = new ArrayList<>();
        List<Action> then = new ArrayList<>();
        List<Action> otherwise = new ArrayList<>();
        List<Action> actions = null;
        double priority = 0;
        for (InpFile.Line line : lines.subList(1, lines.size())) {
            if (line.starts(0, "PRIORITY")) {
                priority = line.number(1);
            } else if (actions == null
                    && (premises.isEmpty() ? line.starts(0, "IF") : line.starts(0, "AND") || line.starts(0, "OR"))) {
                premises.add(premise(line));
            } else if (!premises.isEmpty()
                    && (actions == null ? line.starts(0, "THEN") : line.starts(0, "AND") || line.starts(0, "ELSE"))) {
                actions = actions == null ? then : line.starts(0, "ELSE") ? otherwise : actions;
                action(line).ifPresent(actions::add);
            } else {
                throw line.fault(
                        quote(line.word(0)) + " is out of place in a rule.",
                        "The order is RULE, IF, AND or OR, THEN, ELSE and PRIORITY.");
            }
        }
        if (actions == null) {
            throw lines.get(0).fault("the rule does nothing.", "Give it a line with IF and one with THEN.");
        }
        return new Rule(premises, then, otherwise, priority);
    }

    private Optional<Action> action(InpFile.Line line) {
        int link = links.names.placeOf(line, 2);
        if (line.starts(5, "ACTIVE")) {
            notes.accept(
                    "Rules that make a valve ACTIVE, on which EPANET does not act either. Give the valve a SETTING.");
            return Optional.empty();
        }
        return Optional.of(new Action(link, links.position(line, 5, link)));
    }

    private Rule.Premise premise(InpFile.Line line) {
        Map<String, Rule.Variable> variables = line.choice(1, "what a rule can look at", VARIABLES);
        int column = variables.equals(OF_SYSTEM) ? 2 : 3;
        Rule.Variable variable = line.choice(column, "a property of " + quote(line.word(1)), variables);
        int subject = column == 2 ? 0 : (variables.equals(OF_NODE) ? nodes.names : links.names).placeOf(line, 2);
        boolean ofTank = variable == Rule.Variable.TIME_TO_FILL || variable == Rule.Variable.TIME_TO_DRAIN;
        if (ofTank && !(nodes.nodes.get(subject) instanceof HydraulicNode.Tank)) {
            throw line.fault(quote(line.word(2)) + " is no tank, so it does not fill or drain.", "Name a tank.");
        }
        double unit = switch (variable) {
            case ELAPSED_TIME, TIME_OF_DAY, STATUS -> 1;
            case TIME_TO_FILL, TIME_TO_DRAIN -> HydraulicModel.HOUR;
            case TOTAL_DEMAND, DEMAND, FLOW -> units.flow();
            case HEAD -> line.starts(column, "PRESSURE") ? units.pressure() : units.length();
            case SETTING -> units.settingOf(links.links.get(subject));
        };
        double value = switch (variable) {
            case ELAPSED_TIME, TIME_OF_DAY -> InpSettings.triggerSeconds(line);
            case STATUS ->
                line.choice(
                        column + 2,
                        "a status",
                        Map.of("OPEN", Rule.OPEN, "CLOSED", Rule.CLOSED, "ACTIVE", Rule.ACTIVE));
            default -> unit * line.number(column + 2);
        };
        boolean aboveGround = line.starts(column, "PRESSURE") || line.starts(column, "LEVEL");
        return new Rule.Premise(
                line.starts(0, "OR"),
                variable,
                subject,
                line.choice(column + 1, "a relation", RELATIONS),
                value + (aboveGround ? nodes.nodes.get(subject).elevation() : 0),
                TOLERANCE * unit);
    }
}
