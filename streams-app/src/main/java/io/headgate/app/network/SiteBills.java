package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import java.util.List;

/** Keeps each meter's bill for the present period, and tells plans what more power would add to it. */
record SiteBills(NetworkFile file, SiteContext context) {
    List<MeterOutlook> outlooks(int steps) {
        return List.of();
    }

    /** The meters' own limits on power. */
    List<PlanRules.PowerCap> limits(int steps) {
        return List.of();
    }
}
