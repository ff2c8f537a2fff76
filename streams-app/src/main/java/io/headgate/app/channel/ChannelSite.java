package io.headgate.app.channel;

import static io.headgate.solvers.Wording.number;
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
import io.headgate.solvers.channel.ChannelFilter;
import java.util.List;
import java.util.stream.Stream;

/** A channel: what its file describes, and the parts that control, simulate, explain and backtest it. */
record ChannelSite(ChannelFile file, ChannelFilter filter, List<Sensor> sensors) implements Site {
    ChannelSite(ChannelFile file) {
        this(
                file,
                new ChannelFilter(file.channel()),
                Stream.concat(file.levelSensors().stream(), file.gateSensors().stream())
                        .toList());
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
        return new ChannelControl(file, filter);
    }

    @Override
    public Plant simulate(long seed) {
        return new ChannelPlant(file, seed, 1);
    }

    @Override
    public Explainer explainer() {
        return new ChannelExplainer(file);
    }

    @Override
    public BacktestModel backtest() {
        return new ChannelBacktest(file);
    }

    @Override
    public List<String> describe() {
        return List.of("Channel " + quote(settings().id()) + ": "
                + Wording.count(file.poolIds().size(), "pool") + "; one gate unit is " + number(file.flowScale())
                + " m3/h; "
                + file.rules().notice().toMinutes() + " minutes of notice; "
                + settings().modeInWords());
    }
}
