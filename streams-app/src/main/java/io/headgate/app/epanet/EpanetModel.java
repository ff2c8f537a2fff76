package io.headgate.app.epanet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.input.BadInputException;
import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** An EPANET input file, read. This is the only reader of such files. */
public final class EpanetModel {
    /** The sections that are read, or that only say how a model is drawn and reported, by their first letters. */
    private static final List<String> UNDERSTOOD = List.of(
            "TITL", "JUNC", "RESE", "TANK", "PIPE", "PUMP", "VALV", "CONT", "RULE", "DEMA", "EMIT", "PATT", "CURV",
            "STAT", "ENER", "TIME", "OPTI", "REPO", "COOR", "VERT", "LABE", "BACK", "TAGS", "REAC", "MIXI");

    final InpFile file;
    final InpUnits units;

    private final HydraulicModel hydraulics;
    private final int durationSeconds;
    private final Set<String> ignored = new LinkedHashSet<>();

    private EpanetModel(InpFile file) {
        this.file = file;
        InpSettings settings = new InpSettings(file);
        units = settings.units;
        durationSeconds = settings.durationSeconds;
        InpTables tables = new InpTables(file);
        NodeReader nodes = new NodeReader(file, settings, tables, ignored::add);
        if (nodes.nodes.isEmpty()) {
            throw new BadInputException(
                    file.name,
                    "there are no nodes, so this is not an EPANET input file.",
                    "Export one with File, Export, Network.");
        }
        LinkReader links = new LinkReader(file, settings, tables, nodes.names);
        ControlReader controls = new ControlReader(file, units, nodes, links, ignored::add);
        hydraulics = new HydraulicModel(
                nodes.nodes,
                links.links,
                controls.controls(),
                controls.rules(),
                tables.patterns(),
                settings.timing,
                settings.options);
        file.sectionNames().stream()
                .filter(section -> UNDERSTOOD.stream().noneMatch(section::startsWith))
                .forEach(section -> ignored.add(
                        section.isEmpty() ? "The lines before the first section." : "The section [" + section + "]."));
        file.setting("ENER", "DEMA")
                .filter(line -> line.number(line.last()) > 0)
                .ifPresent(line -> ignored.add("The charge for peak power."));
    }

    public static EpanetModel read(Path path) {
        return new EpanetModel(InpFile.read(path));
    }

    public static EpanetModel parse(String name, String text) {
        return new EpanetModel(new InpFile(name, text, UTF_8));
    }

    public String name() {
        return file.name;
    }

    public HydraulicModel hydraulics() {
        return hydraulics;
    }

    /** Reads where its nodes and links are drawn. */
    public Coordinates coordinates() {
        return new Coordinates(file);
    }

    /** How long the file asks to be run, which may be not at all. */
    public int durationSeconds() {
        return durationSeconds;
    }

    /** What the file holds and the hydraulics leave out, a sentence each. */
    public List<String> ignored() {
        return List.copyOf(ignored);
    }

    /**
     * Makes a model that was derived from this one ready to run.
     *
     * @throws BadInputException if it cannot be run
     */
    public PreparedModel prepare(HydraulicModel model, Set<Integer> switched) {
        if (model.nodesOf(HydraulicNode.Junction.class).length == model.nodes().size()) {
            throw new BadInputException(
                    file.name,
                    "the model has no reservoir and no tank, so no head is known.",
                    "Add its source of water.");
        }
        try {
            return new PreparedModel(model, switched);
        } catch (InvalidModelException e) {
            String line = file.section("VALV").stream()
                    .filter(valve -> valve.word(0).equals(e.path()))
                    .map(valve -> ":" + valve.number())
                    .findFirst()
                    .orElse("");
            throw new BadInputException(file.name + line + ": " + e.getMessage());
        }
    }
}
