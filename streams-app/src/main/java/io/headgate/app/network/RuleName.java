package io.headgate.app.network;

import java.util.stream.Stream;

/** The sorts of operating rule: how an alert names each, and what it advises. */
enum RuleName {
    DAILY_LIMIT("daily limit of ", "Raise the limit, bring in another source, or cut the demand."),
    YEARLY_LIMIT("yearly limit of ", "Check what was taken, raise the limit, or bring in another source."),
    YEARLY_PACE(
            "day's share of the yearly limit of ",
            "Later days then get less. Bring in another source, or cut the demand."),
    BARRED_HOURS(
            "barred hours of ", "Check that it is in remote and has no override, and check the PLC's own control."),
    OUTAGE("outage of ", "Check that the plant can do without it, or cancel the outage if it is in service."),
    TURNOVER("turnover of ", "Ask for less, or lower the tank's reserve so that it can be drawn further."),
    POWER_LIMIT("power limit of ", "Raise or shorten the limit, or shed other load.");

    private final String prefix;
    private final String remedy;

    RuleName(String prefix, String remedy) {
        this.prefix = prefix;
        this.remedy = remedy;
    }

    String of(String asset) {
        return prefix + asset;
    }

    boolean names(String rule) {
        return rule.startsWith(prefix);
    }

    /** The other rules that a plan has are the meters' own limits on power. */
    static String remedyFor(String rule) {
        return Stream.of(values()).filter(name -> name.names(rule)).findFirst().orElse(POWER_LIMIT).remedy;
    }
}
