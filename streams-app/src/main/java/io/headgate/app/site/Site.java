package io.headgate.app.site;

import io.headgate.app.site.actuate.OperatingRules;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.layout.SiteLayout;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;

/** A parsed site file, with one part for each of its callers. */
public interface Site extends SiteLayout {
    /** For the decision loop, whether it runs live or in a backtest. */
    ControlLaw control();

    /** A simulated plant with invented conditions, for the demo. */
    Plant simulate(long seed);

    /** For the console, and the reasons on each schedule. */
    Explainer explainer();

    /** For the backtest. */
    BacktestModel backtest();

    /** For the commands, the set-points and the status. */
    default OperatingRules rules(SiteContext context) {
        return OperatingRules.NONE;
    }
}
