package io.headgate.app.channel;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.solvers.channel.Admission;
import io.headgate.solvers.channel.Channel;
import io.headgate.solvers.channel.Load;
import io.headgate.solvers.channel.ShiftCost;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A channel's case, key for key as its file has it. Times are in minutes, levels in metres and flows in gate units. */
record ChannelCase(Model site, Inputs inputs) implements CaseFile {
    record Model(String id, String kind, List<Pool> pools, Solver solver) {
        static Model of(String id, Channel channel, Solver solver) {
            return new Model(
                    id, ChannelKind.NAME, channel.pools().stream().map(Pool::of).toList(), solver);
        }

        Channel channel() {
            return new Channel(pools.stream().map(Pool::toSolver).toList());
        }

        List<String> poolIds() {
            return pools.stream().map(Pool::id).toList();
        }
    }

    record Pool(String id, double cIn, double cOut, double delayMinutes, Controller controller, Level level) {
        static Pool of(Channel.Pool pool) {
            Channel.Controller gate = pool.controller();
            return new Pool(
                    pool.id(),
                    pool.cIn(),
                    pool.cOut(),
                    pool.delayMinutes(),
                    new Controller(gate.kappa(), gate.phi(), gate.rho(), gate.gamma()),
                    new Level(pool.reference(), pool.min(), pool.max()));
        }

        Channel.Pool toSolver() {
            return new Channel.Pool(
                    id,
                    cIn,
                    cOut,
                    delayMinutes,
                    new Channel.Controller(controller.kappa(), controller.phi(), controller.rho(), controller.gamma()),
                    level.reference(),
                    level.min(),
                    level.max());
        }
    }

    record Controller(double kappa, double phi, double rho, double gamma) {}

    record Level(double reference, double min, double max) {}

    enum Method {
        SEARCH,
        TWO_STAGE,
        FIRST_COME
    }

    /**
     * How to solve.
     *
     * @param maxIterations search rounds or integer programs; absent for the method's usual budget
     * @param grid present for the two-stage method alone
     */
    record Solver(
            Method method,
            @Nullable Integer maxIterations,
            @JsonUnwrapped @Nullable Grid grid) {}

    record Grid(double gridMinutes, double tolerance, boolean recentre) {}

    /**
     * What is known now.
     *
     * @param state four values for each pool
     * @param losses by pool: a constant outflow
     * @param admission present if orders may be refused, as they may at a live site
     */
    record Inputs(
            double horizonMinutes,
            double noticeMinutes,
            double[] state,
            Map<String, Double> losses,
            List<Order> orders,
            @Nullable AdmissionRules admission) {}

    /** An order with a {@code confirmedShiftMinutes} is already in the schedule. */
    record Order(
            String id,
            String pool,
            double startMinute,
            double durationMinutes,
            double flow,
            double minShiftMinutes,
            double maxShiftMinutes,
            double shiftCost,
            @Nullable Double confirmedShiftMinutes) {
        Load toSolver(List<String> poolIds) {
            return Load.pulse(
                    id,
                    poolIds.indexOf(pool),
                    startMinute,
                    durationMinutes,
                    flow,
                    minShiftMinutes,
                    maxShiftMinutes,
                    ShiftCost.quadratic(shiftCost));
        }
    }

    record AdmissionRules(double margin, double moveCost, double moveWeight, double offerMinutes) {
        Admission.Policy toSolver() {
            return new Admission.Policy(margin, moveCost, moveWeight, offerMinutes);
        }
    }
}
