package io.headgate.app.terms;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The operating rules that bear on one plan. Each has its {@code rule}: the words by which an alert names it. */
public record PlanRules(
        List<Stop> stops,
        List<Isolation> isolations,
        List<Allowance> allowances,
        List<Turnover> turnovers,
        List<PowerCap> powerCaps) {
    public static final PlanRules NONE = new PlanRules(List.of(), List.of(), List.of(), List.of(), List.of());

    /** A link carries nothing. No shortfall elsewhere is a reason to run it. */
    public record Stop(String rule, String link, Span span) {}

    /** A tank, or a part of one, neither fills nor drains. */
    public record Isolation(String rule, String tank, Span span) {}

    /** A source gives no more than this in the part of the span that the plan covers. */
    public record Allowance(String rule, String source, Span span, double cubicMetres) {}

    /**
     * The greatest and the least volume of a tank, or of a part of one, differ by at least this within the span.
     *
     * @param leastSoFar in m³, as is {@code greatestSoFar}; both are absent if the span has not begun
     */
    public record Turnover(
            String rule,
            String tank,
            Span span,
            double cubicMetres,
            @Nullable Double leastSoFar,
            @Nullable Double greatestSoFar) {}

    /**
     * At no moment of the span do some links and the other load draw more than this together.
     *
     * @param otherKilowatts by step, as in {@link MeterOutlook}
     */
    public record PowerCap(String rule, List<String> links, List<Double> otherKilowatts, Span span, double kilowatts) {}
}
