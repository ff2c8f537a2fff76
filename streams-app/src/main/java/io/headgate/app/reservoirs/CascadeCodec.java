package io.headgate.app.reservoirs;

import io.headgate.app.input.Node;
import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.solvers.Wording;
import io.headgate.solvers.reservoirs.Cascade;
import io.headgate.solvers.reservoirs.CascadeSolver;
import java.util.List;
import java.util.Map;

/** Reads a cascade's case file into its record, and places each fault at its line. {@link WireFormat} writes the record. */
final class CascadeCodec {
    private CascadeCodec() {}

    static CascadeCase read(Node caseFile, SolveOptions options) {
        Node site = caseFile.get("site");
        CascadeCase.Model model = model(site, options.solver(site));
        return new CascadeCase(model, inputs(caseFile.get("inputs"), model));
    }

    /** The part of a site file that a case holds. */
    static CascadeCase.Model model(Node site, Node solver) {
        Cascade cascade = CascadeFile.cascade(site);
        solver.allow("method", "maxIterations");
        int usualIterations = CascadeSolver.Settings.defaults(cascade).maxIterations();
        return CascadeCase.Model.of(
                CaseFile.idOf(site),
                cascade,
                new CascadeCase.Solver(
                        solver.choice("method", CascadeCase.Method.INTERIOR),
                        solver.integer("maxIterations", usualIterations, 1, Integer.MAX_VALUE)));
    }

    private static CascadeCase.Inputs inputs(Node inputs, CascadeCase.Model site) {
        inputs.allow(
                "volumes",
                "minFinalVolumes",
                "inTransit",
                "inflows",
                "powerDemand",
                "price",
                "fixed",
                "presentReleases",
                "lastPlan",
                "relax");
        boolean earns = inputs.find("price").isPresent();
        if (earns == inputs.find("powerDemand").isPresent()) {
            throw inputs.fault(
                    "the inputs need one of powerDemand and price.",
                    "Give powerDemand to follow a demand, or price to earn the most.");
        }
        String goalKey = earns ? "price" : "powerDemand";
        double[] goal = inputs.get(goalKey).numbers();
        List<String> ids = site.reservoirIds();
        Node volumes = inputs.get("volumes").allow(ids);
        Node inflows = inputs.get("inflows").allow(ids);
        return new CascadeCase.Inputs(
                ById.of(ids, index -> volumes.get(ids.get(index)).number()),
                inputs.section("minFinalVolumes").allow(ids).values(Node::number),
                inTransit(inputs.section("inTransit"), site),
                ById.of(ids, index -> inflow(inflows, ids.get(index)).numbers(goal.length, "step of " + goalKey)),
                earns ? null : goal,
                earns ? goal : null,
                inputs.section("fixed").allow(site.releaseIds()).values(Node::numbers),
                inputs.section("presentReleases").allow(site.releaseIds()).values(release -> release.number(0, 1e14)),
                inputs.find("lastPlan")
                        .map(plan -> plan.allow(site.releaseIds()).values(Node::numbers))
                        .orElse(null),
                inputs.flag("relax", false));
    }

    private static Node inflow(Node inflows, String id) {
        return inflows.find(id)
                .orElseThrow(() -> inflows.fault(
                        "reservoir " + Wording.quote(id) + " has no inflow series.",
                        "Give it one; write zeros if nothing flows in."));
    }

    private static Map<String, double[]> inTransit(Node given, CascadeCase.Model site) {
        given.allow(site.releaseIds());
        return ById.of(site.releaseIds(), index -> {
            CascadeCase.Release release = site.releases().get(index);
            return release.delaySteps() == 0 && given.find(release.id()).isEmpty()
                    ? new double[0]
                    : given.get(release.id()).numbers(release.delaySteps(), "step of its delay");
        });
    }
}
