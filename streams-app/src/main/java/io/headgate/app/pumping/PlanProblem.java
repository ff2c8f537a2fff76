package io.headgate.app.pumping;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.epanet.SiteModel;
import io.headgate.app.terms.Terms;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import io.headgate.solvers.internal.hydraulics.Prices;
import io.headgate.solvers.internal.hydraulics.Simulation;
import io.headgate.solvers.internal.pumping.Obligations;
import io.headgate.solvers.internal.pumping.OwnControls;
import io.headgate.solvers.internal.pumping.PumpScheduler;
import io.headgate.solvers.internal.pumping.PumpingProblem;
import io.headgate.solvers.internal.pumping.Schedule;
import io.headgate.solvers.internal.pumping.TimeGrid;
import io.headgate.solvers.internal.pumping.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** One decision as a scheduling problem. A worker searches it, and the site builds it again to check the answer. */
public final class PlanProblem {
    /** A tank's range, or 10 m of pressure, for one step costs this many days of pumping. So only what cannot be helped is given up. */
    private static final double PENALTY = 3;
    /** The default budget, in steps times the size of the model, and its bounds in simulations. */
    private static final double USUAL_WORK = 1e8;

    private static final int FEWEST_SIMULATIONS = 900;
    /** A large model with few levers can do with fewer. */
    private static final int SIMULATIONS_A_LEVER = 200;

    private static final int MOST_SIMULATIONS = 1_500;
    /** The first step is the one that is carried out, so it is simulated in steps of at most this many seconds. */
    private static final int FINE_STEP = 600;

    private static final int SLOT_MINUTES = 5;

    private final SiteModel site;
    private final PlanSettings settings;
    private final PlanInputs inputs;
    private final PlanLimits limits;
    private final PlanTerms terms;
    private final HydraulicModel model;
    private final TimeGrid grid;
    private final Steering steering;
    private final Set<Integer> steered;
    private final PreparedModel prepared;

    public PlanProblem(SiteModel site, PlanSettings settings, PlanInputs inputs, Terms given) {
        this.site = site;
        this.settings = settings;
        this.inputs = inputs;
        limits = new PlanLimits(site, settings, inputs);
        int slotMinutes = inputs.stepMinutes() % SLOT_MINUTES == 0 ? SLOT_MINUTES : 1;
        grid = new TimeGrid(60 * slotMinutes, inputs.stepMinutes() / slotMinutes, inputs.steps(), FINE_STEP);
        HydraulicModel timed = site.withStep(site.planningStep());
        model = timed.withLinks(timed.links().stream()
                .map(link -> link instanceof HydraulicLink.Pump pump ? pump.withPrices(pricesOf(pump)) : link)
                .toList());
        terms = new PlanTerms(site, inputs, given, grid);
        steering = new Steering(site, model, settings, inputs.links(), terms);
        steered = Steering.linksOf(site, settings);
        prepared = site.source().prepare(model.withoutControlOf(steered), steered);
    }

    private Prices pricesOf(HydraulicLink pump) {
        String asset = EpanetSite.assetId(pump);
        double[] prices = inputs.pricePerKwh().getOrDefault(asset, List.of(0.0)).stream()
                .mapToDouble(price -> price * inputs.corrections().powerOf(asset))
                .toArray();
        return new Prices(prices, grid.periodSeconds(), -inputs.state().seconds());
    }

    public Steering steering() {
        return steering;
    }

    public TimeGrid grid() {
        return grid;
    }

    /** With the margins, and with high and low demand. */
    public PumpingProblem guarded() {
        return problem(limits.withMargins(), terms.obligations(true));
    }

    /** With the limits as they are stated, under the forecast. */
    public PumpingProblem stated() {
        return problem(List.of(limits.stated()), terms.obligations(false));
    }

    private PumpingProblem problem(List<PumpingProblem.Scenario> scenarios, Obligations obligations) {
        return new PumpingProblem(
                prepared,
                this::simulation,
                grid,
                steering.levers,
                scenarios,
                limits.endings(),
                PENALTY,
                false,
                obligations);
    }

    /** A tank passes its limits, so that the search sees by how much, unless reaching them is its habit. */
    private Simulation simulation() {
        Simulation simulation = inputs.state().start(site, prepared, inputs.corrections());
        terms.isolateTanks(simulation);
        List<HydraulicNode.Tank> tanks = model.tanks();
        for (int tank = 0; tank < tanks.size(); tank++) {
            simulation.stopTank(
                    tank,
                    site.ownWeek(1, 1).empties(tank),
                    requireNonNull(settings.tanks().get(tanks.get(tank).id())).mayFill());
        }
        return simulation;
    }

    /** What the model's own controls would do from here. */
    private OwnControls ownControls() {
        Simulation simulation = inputs.state().start(site, site.source().prepare(model, steered), inputs.corrections());
        terms.isolateTanks(simulation);
        inputs.links()
                .forEach((asset, past) -> site.link(asset)
                        .ifPresent(link -> simulation.order(
                                link,
                                past.running(),
                                Steering.settingWhenOn(model.links().get(link)))));
        return OwnControls.run(model, simulation, grid, steering.levers);
    }

    /** The last plan, if there is one, and the model's own controls. No answer should be worse than either. */
    public List<Schedule> fallbacks() {
        return withLastPlan(ownControls());
    }

    private List<Schedule> withLastPlan(OwnControls own) {
        return inputs.lastPlan().isEmpty()
                ? List.of(own.schedule())
                : List.of(steering.scheduleOf(inputs.lastPlan()), own.schedule());
    }

    /** Takes the flow model's share of each step for each asset, if that model found a plan. */
    public Verdict search(Optional<Map<String, double[]>> duties, int threads) {
        OwnControls own = ownControls();
        List<Schedule> starts = new ArrayList<>(withLastPlan(own));
        duties.map(steering::scheduleOfDuties).ifPresent(starts::add);
        double work = prepared.size() * (own.steps() + 2.0 * steering.levers.size());
        int simulations = requireNonNullElse(settings.simulations(), (int) Math.max(
                Math.min(FEWEST_SIMULATIONS, SIMULATIONS_A_LEVER * steering.levers.size()),
                Math.min(MOST_SIMULATIONS, USUAL_WORK / work)));
        // Each decision has another seed, or the search would try the same moves every time.
        return PumpScheduler.search(
                guarded(),
                starts,
                new PumpScheduler.Effort(simulations, inputs.state().seconds(), threads));
    }
}
