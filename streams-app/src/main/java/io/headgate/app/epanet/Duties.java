package io.headgate.app.epanet;

import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.PumpCurve;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** First estimates of what links carry and cost. A live site corrects a pump's from its meters. */
final class Duties {
    /** In m/s, for a pipe or a valve. */
    static final double SPEED = 1.5;
    /** To lift a m³ by a metre. */
    private static final double KWH = 9.81 / 3600;

    private static final double LEAST_LIFT = 10;

    /** The flow is in m³/h. */
    record Duty(double flow, double kwhPerM3) {}

    private Duties() {}

    /** {@code lift} is between the two zones' water levels, and serves for a pump that is given only by its power. */
    static Duty of(HydraulicLink link, double lift) {
        if (link instanceof HydraulicLink.Pump pump) {
            double head = Math.max(LEAST_LIFT, lift);
            double flow;
            if (pump.curve() instanceof PumpCurve.ConstantPower power) {
                flow = power.kilowatts() / (KWH * head) / HydraulicModel.HOUR;
            } else {
                flow = pump.curve().designFlow();
                head = pump.curve().head(flow);
            }
            return new Duty(
                    flow * HydraulicModel.HOUR,
                    KWH * head / Math.max(0.01, pump.efficiency().at(flow)));
        }
        double diameter =
                link instanceof HydraulicLink.Pipe pipe ? pipe.diameter() : ((HydraulicLink.Valve) link).diameter();
        double flow = SPEED * Math.PI / 4 * diameter * diameter;
        if (link instanceof HydraulicLink.Valve valve
                && valve.type() == HydraulicLink.ValveType.FLOW_CONTROL
                && valve.start().setting() > 0) {
            flow = Math.min(flow, valve.start().setting());
        }
        return new Duty(flow * HydraulicModel.HOUR, 0);
    }

    /** A pump's price of a kWh for each hour of the day, if the file's varies. */
    static Optional<List<Double>> tariff(FlowFigures model, HydraulicLink.Pump pump) {
        double[] week = model.week(pump.prices().perKwh());
        return Optional.of(IntStream.range(0, 24)
                        .mapToObj(hour -> YamlText.rounded(IntStream.range(0, 7)
                                        .mapToDouble(day -> week[24 * day + hour])
                                        .sum()
                                / 7))
                        .toList())
                .filter(prices -> prices.stream().distinct().count() > 1);
    }
}
