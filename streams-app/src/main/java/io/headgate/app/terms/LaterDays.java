package io.headgate.app.terms;

import java.util.List;
import java.util.Map;

/**
 * What is expected after the horizon, by which a plan judges the peaks that it needs. No flows are ordered for it.
 * Every series and span counts from the start of the plan, and so includes the horizon.
 *
 * @param steps how many follow the horizon
 * @param forecast by demand and step
 * @param pricePerKwh by tariff and step
 * @param meters with each peak at the share of its price that the horizon and these steps bear together
 */
public record LaterDays(
        int steps,
        Map<String, List<Double>> forecast,
        Map<String, List<Double>> pricePerKwh,
        List<MeterOutlook> meters,
        List<PlanRules.Stop> stops,
        List<PlanRules.PowerCap> powerCaps) {}
