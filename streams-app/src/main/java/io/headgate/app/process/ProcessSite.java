package io.headgate.app.process;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.site.Site;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;
import io.headgate.solvers.Wording;
import java.util.List;
import java.util.stream.Stream;

/** A process: what its file describes, and the parts that control, simulate, explain and backtest it. */
record ProcessSite(ProcessFile file, List<Sensor> sensors) implements Site {
    ProcessSite(ProcessFile file) {
        this(
                file,
                Stream.concat(file.meters().stream(), file.readbacks().stream()).toList());
    }

    @Override
    public SiteSettings settings() {
        return file.settings();
    }

    @Override
    public List<Actuator> actuators() {
        return file.actuators();
    }

    @Override
    public ControlLaw control() {
        return new ProcessControl(file);
    }

    @Override
    public Plant simulate(long seed) {
        return new ProcessPlant(file, seed);
    }

    @Override
    public Explainer explainer() {
        return new ProcessExplainer(file);
    }

    @Override
    public BacktestModel backtest() {
        return new ProcessBacktest(file);
    }

    @Override
    public List<String> describe() {
        return List.of("Process " + quote(settings().id()) + ": "
                + Wording.count(file.model().units().size(), "unit") + ", "
                + Wording.count(file.names().size(), "set-point") + " and "
                + Wording.count(file.meters().size(), "measured output") + "; a move takes at least "
                + (file.waiting().window() + file.waiting().average() + 1)
                        * settings().cycleMinutes()
                + " minutes; " + settings().modeInWords());
    }
}
