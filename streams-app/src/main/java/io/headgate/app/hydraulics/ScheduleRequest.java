package io.headgate.app.hydraulics;

import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;

/**
 * What {@code headgate schedule} was asked for.
 *
 * @param minPressures in metres, by node id
 * @param minPressure for every other customer
 * @param mayFill ids of tanks that may stand full, though not every tank may
 * @param switched ids of valves and pipes to schedule, beside those that always are
 */
public record ScheduleRequest(
        int maxStarts,
        int minRunMinutes,
        int minRestMinutes,
        OptionalDouble minPressure,
        Map<String, Double> minPressures,
        int stepMinutes,
        boolean allowFull,
        Set<String> mayFill,
        Set<String> switched,
        OptionalInt simulations,
        long seed,
        int threads) {}
