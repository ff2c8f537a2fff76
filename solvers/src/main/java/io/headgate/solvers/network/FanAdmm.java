package io.headgate.solvers.network;

import static io.headgate.solvers.network.FanSteps.WIDTH;

import io.headgate.solvers.internal.VectorModule;
import io.headgate.solvers.numerics.Team;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;

/**
 * {@link Admm} for the per-tank penalty, with its iterations in single precision and its scenarios side by side.
 *
 * <p>The host reads the iterate back to judge it and to adapt the penalties, so the plan and its bound are exact. It also
 * finishes in double precision whatever single precision has not settled. Volumes count from those at the start, so that
 * a large tank costs no precision.
 */
final class FanAdmm implements Splitting {
    /** A solve that needs more than this may be held up by rounding. */
    static final int MOST_ITERATIONS = 1_000;

    /** Farther than any volume, and short of overflow. */
    private static final float FARTHEST_REACH = 1e30f;

    /** Work is counted as nodes times links times modes. The steps beside the products cost as much as this many modes. */
    private static final int OTHER_WORK_IN_MODES = 40;

    private static final long WORK_OF_A_SECOND = 20_000_000;
    private static final AtomicLong WORK_SO_FAR = new AtomicLong();

    private final TreeModel model;
    private final Admm host;
    private final Team team;
    private final Fan fan;
    private final FanTerms terms;
    private final FanPanel[] panels;
    private final float[] means;
    private final IntConsumer up = this::ascendShare;
    private final IntConsumer down = this::descendShare;
    private int iterationsLeft = MOST_ITERATIONS;
    private boolean hostIsBehind;

    FanAdmm(TreeModel model, Admm host, Team team, FanSteps steps) {
        this.model = model;
        this.host = host;
        this.team = team;
        fan = new Fan(model);
        means = new float[model.modes.count];
        terms = new FanTerms(model);
        panels = new FanPanel[(fan.scenarios + WIDTH - 1) / WIDTH];
        Arrays.setAll(panels, panel -> new FanPanel(model, terms, steps));
        for (int scenario = 0; scenario < panels.length * WIDTH; scenario++) {
            for (int stage = 0; stage < model.stages; stage++) {
                start(panels[scenario / WIDTH], stage, scenario % WIDTH, nodeOf(scenario, stage));
            }
        }
        takePenalties(1, 1);
    }

    static boolean suits(TreeModel model) {
        return model.perTank && Fan.suits(model);
    }

    /**
     * The Vector API is several times as fast, once the JVM has spent about a second on compiling it. So a process takes
     * it up when plain loops would have taken that long in all.
     */
    static FanSteps stepsFor(TreeModel model, boolean vectorised) {
        long work = (long) model.tree.nodes * model.links * (model.modes.count + OTHER_WORK_IN_MODES);
        return vectorised && WORK_SO_FAR.addAndGet(work) > WORK_OF_A_SECOND && VectorModule.isAvailable()
                ? new VectorFanSteps()
                : new PlainFanSteps();
    }

    /** Spare lanes repeat the last scenario. */
    private int nodeOf(int scenario, int stage) {
        return fan.nodes[Math.min(scenario, fan.scenarios - 1)][stage];
    }

    private void start(FanPanel panel, int stage, int lane, int node) {
        Blocks.Block block = model.tree.blockOf(node);
        int at = node - block.first();
        int place = stage * WIDTH + lane;
        double[][] baseFlows = model.baseFlows[block.index()];
        double[][] baseVolumes = model.baseVolumes[block.index()];
        for (int link = 0; link < model.links; link++) {
            float previous = (float) model.problem.previousFlows()[link];
            panel.flows[link].base()[place] = (float) baseFlows[link][at];
            panel.flows[link].points()[place] = previous;
            panel.flows[link].copies()[place] = previous;
        }
        for (int tank = 0; tank < model.tanks; tank++) {
            panel.volumes[tank].base()[place] =
                    (float) (baseVolumes[tank][at] - model.problem.volumes()[tank]);
        }
    }

    @Override
    public void iterate() {
        if (iterationsLeft == 0) {
            catchUp();
            host.iterate();
            return;
        }
        team.run(up);
        for (int i = 0; i < fan.shared.size(); i++) {
            average(fan.shared.get(i));
        }
        team.run(down);
        iterationsLeft--;
        hostIsBehind = true;
    }

    private void ascendShare(int thread) {
        for (int panel = thread; panel < panels.length; panel += model.tree.threads()) {
            panels[panel].ascend();
        }
    }

    private void descendShare(int thread) {
        for (int panel = thread; panel < panels.length; panel += model.tree.threads()) {
            panels[panel].descend();
        }
    }

    private void average(Fan.Shared node) {
        int[] scenarios = node.scenarios();
        int first = node.stage() * WIDTH;
        Arrays.fill(means, 0);
        for (int i = 0; i < scenarios.length; i++) {
            float[][] prices = panels[scenarios[i] / WIDTH].modes;
            int at = first + scenarios[i] % WIDTH;
            for (int mode = 0; mode < means.length; mode++) {
                means[mode] += node.shares()[i] * prices[mode][at];
            }
        }
        for (int scenario : scenarios) {
            float[][] prices = panels[scenario / WIDTH].modes;
            int at = first + scenario % WIDTH;
            for (int mode = 0; mode < means.length; mode++) {
                prices[mode][at] = means[mode];
            }
        }
    }

    @Override
    public void adapt() {
        if (iterationsLeft > 0 && !host.adaptsNext()) {
            host.adapt();
            return;
        }
        catchUp();
        double flowPenalty = host.flowPenalty.value();
        double volumePenalty = host.volumePenalty.value();
        host.adapt();
        if (iterationsLeft > 0) {
            takePenalties(flowPenalty / host.flowPenalty.value(), volumePenalty / host.volumePenalty.value());
        }
    }

    /** Stretches each point's distance from its copy, so that the multipliers stay as they were. */
    private void takePenalties(double flowStretch, double volumeStretch) {
        terms.follow(host);
        for (int index = 0; index < panels.length; index++) {
            FanPanel panel = panels[index];
            stretch(panel.flows, (float) flowStretch);
            stretch(panel.volumes, (float) volumeStretch);
            Arrays.fill(panel.safetyReach, reach(model.weights.safety()));
            for (int at = 0; at < panel.boundsReach.length; at++) {
                int node = nodeOf(index * WIDTH + at % WIDTH, at / WIDTH);
                panel.boundsReach[at] = reach(model.weights.bounds() / model.tree.probability[node]);
            }
        }
    }

    private float reach(double weight) {
        return Math.min(FARTHEST_REACH, (float) (weight / host.volumePenalty.value()));
    }

    private static void stretch(FanSteps.Rows[] assets, float factor) {
        for (FanSteps.Rows rows : assets) {
            float[] point = rows.points();
            float[] copy = rows.copies();
            for (int at = 0; at < point.length; at++) {
                point[at] = copy[at] + factor * (point[at] - copy[at]);
            }
        }
    }

    private void catchUp() {
        if (hostIsBehind) {
            for (Fan.Overlap overlap : fan.overlaps) {
                readFlows(overlap);
                readVolumes(overlap);
            }
            hostIsBehind = false;
        }
    }

    private void readFlows(Fan.Overlap overlap) {
        int[] nodes = overlap.nodes();
        int[] places = overlap.places();
        double penalty = host.flowPenalty.value();
        for (int link = 0; link < model.links; link++) {
            float[] points = panels[overlap.panel()].flows[link].points();
            float[] copies = panels[overlap.panel()].flows[link].copies();
            double[] flows = host.flows()[overlap.block()][link];
            double[] multipliers = host.duals().flow[overlap.block()][link];
            double low = model.problem.network().links().get(link).minFlow();
            double high = model.problem.network().links().get(link).maxFlow();
            for (int i = 0; i < nodes.length; i++) {
                float copy = copies[places[i]];
                // A limit that single precision cannot hold must not leave a pump a hair short of it.
                flows[nodes[i]] = copy == (float) low ? low : copy == (float) high ? high : copy;
                multipliers[nodes[i]] = penalty * (points[places[i]] - copy);
            }
        }
    }

    private void readVolumes(Fan.Overlap overlap) {
        int[] nodes = overlap.nodes();
        int[] places = overlap.places();
        double penalty = host.volumePenalty.value();
        for (int tank = 0; tank < model.tanks; tank++) {
            float[] points = panels[overlap.panel()].volumes[tank].points();
            float[] copies = panels[overlap.panel()].volumes[tank].copies();
            double[] volumes = host.volumeCopies[overlap.block()][tank];
            double start = model.problem.volumes()[tank];
            for (int i = 0; i < nodes.length; i++) {
                volumes[nodes[i]] = copies[places[i]] + start;
                host.duals().split(overlap.block(), tank, nodes[i], penalty * (points[places[i]] - copies[places[i]]));
            }
        }
    }

    @Override
    public void measureInto(Residuals into) {
        iterationsLeft = 0;
        host.measureInto(into);
    }

    @Override
    public double[] firstFlows(Blocks tree, double[] into) {
        if (!hostIsBehind) {
            return host.firstFlows(tree, into);
        }
        for (int link = 0; link < model.links; link++) {
            into[link] = panels[0].flows[link].copies()[0];
        }
        return into;
    }

    /** As of the last call of {@link #flows}. */
    @Override
    public Duals duals() {
        return host.duals();
    }

    @Override
    public double[][][] flows() {
        catchUp();
        return host.flows();
    }
}
