package io.headgate.app.blend;

import io.headgate.app.site.Site;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;
import io.headgate.solvers.Wording;
import io.headgate.solvers.blend.BlendProblem;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A blend: what its file describes, and the parts that control, simulate, explain and backtest it. */
record BlendSite(BlendFile file) implements Site {
    @Override
    public SiteSettings settings() {
        return file.settings();
    }

    @Override
    public List<Sensor> sensors() {
        return Stream.of(
                        file.analysers().stream()
                                .map(BlendFile.Analyser::sensor)
                                .toList(),
                        file.tankSensors(),
                        file.availability(),
                        file.meters().values())
                .flatMap(Collection::stream)
                .toList();
    }

    @Override
    public List<Actuator> actuators() {
        return file.actuators();
    }

    @Override
    public List<String> demands() {
        return List.copyOf(file.forecasts().keySet());
    }

    @Override
    public ControlLaw control() {
        return new BlendControl(file);
    }

    @Override
    public Plant simulate(long seed) {
        return new BlendPlant(file);
    }

    @Override
    public Explainer explainer() {
        return new BlendExplainer(file);
    }

    @Override
    public BacktestModel backtest() {
        return new BlendBacktest(file);
    }

    @Override
    public int horizonSteps() {
        return file.shape().steps();
    }

    @Override
    public Map<String, Sensor> meters() {
        return file.meters();
    }

    @Override
    public List<String> describe() {
        BlendProblem shape = file.shape();
        List<String> lines = new ArrayList<>();
        lines.add("Blend " + Wording.quote(settings().id()) + ": "
                + Wording.count(shape.sources().size(), "source") + ", "
                + Wording.count(shape.mixers().size(), "mixer") + ", "
                + Wording.count(shape.tanks().size(), "tank") + " and "
                + Wording.count(shape.outlets().size(), "outlet") + "; " + shape.steps()
                + " steps of " + settings().cycleMinutes() + " minutes; "
                + settings().modeInWords());
        if (actuators().stream().anyMatch(link -> link.resting() > 0)) {
            lines.add(
                    "The safe flows are not checked against the quality limits. Take them from sources that meet the limits alone.");
        }
        return lines;
    }
}
