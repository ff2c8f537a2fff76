package io.headgate.app.reservoirs;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Units;
import io.headgate.app.site.Site;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;
import io.headgate.solvers.Wording;
import io.headgate.solvers.reservoirs.Cascade;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A cascade: what its file describes, and the parts that control, simulate, explain and backtest it. */
record CascadeSite(CascadeFile file) implements Site {
    @Override
    public SiteSettings settings() {
        return file.settings();
    }

    @Override
    public List<Sensor> sensors() {
        return Stream.of(
                        file.basins().stream().map(CascadeFile.Basin::sensor).toList(),
                        file.flowSensors(),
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
        return List.copyOf(file.meters().keySet());
    }

    @Override
    public Units unitsOf(String demand) {
        return demand.equals(CascadeFile.POWER) ? Dimension.POWER : CascadeFile.FLOW;
    }

    @Override
    public List<String> tariffs() {
        return file.tariff().stream().toList();
    }

    @Override
    public ControlLaw control() {
        return new CascadeControl(file);
    }

    @Override
    public Plant simulate(long seed) {
        return new CascadePlant(file, seed);
    }

    @Override
    public Explainer explainer() {
        return new CascadeExplainer(file);
    }

    @Override
    public BacktestModel backtest() {
        return new CascadeBacktest(file);
    }

    @Override
    public int horizonSteps() {
        return file.horizonSteps();
    }

    @Override
    public Map<String, Sensor> meters() {
        return file.meters();
    }

    @Override
    public List<String> describe() {
        List<String> lines = new ArrayList<>();
        lines.add("Cascade " + Wording.quote(settings().id()) + ": "
                + Wording.count(file.basins().size(), "reservoir") + " and "
                + Wording.count(actuators().size(), "release") + "; " + file.horizonSteps()
                + " steps of "
                + settings().cycleMinutes() + " minutes; "
                + file.tariff().map(name -> "sells at " + Wording.quote(name)).orElse("follows a power demand") + "; "
                + settings().modeInWords());
        if (file.basins().stream()
                .allMatch(basin -> basin.minFinalVolume() == basin.reservoir().minVolume())) {
            lines.add("No reservoir has a minFinalVolume, so plans may empty them all by the horizon's end.");
        }
        file.basins().stream()
                .filter(basin -> file.cascade().releases().stream()
                        .noneMatch(release -> release.from().equals(basin.id()) && Double.isInfinite(release.max())))
                .forEach(basin -> lines.add(
                        "Every release from " + Wording.quote(basin.id()) + " has a max, so a flood may overfill it."));
        for (Cascade.Release release : file.cascade().releases()) {
            Cascade.Reservoir source = file.basinOf(release).reservoir();
            release.head()
                    .ifPresent(head -> lines.add("Release " + Wording.quote(release.id()) + " has a head of "
                            + Wording.number(head.at(source.minVolume())) + " to "
                            + Wording.number(head.at(source.maxVolume())) + " m, and is rated at "
                            + Wording.number(head.ratedHead()) + " m."));
            if (release.ramp().isLimited()) {
                lines.add("Release " + Wording.quote(release.id()) + " may rise "
                        + inWords(release.ramp().up()) + " and fall "
                        + inWords(release.ramp().down()) + ".");
            }
        }
        return lines;
    }

    private String inWords(double ramp) {
        return Double.isFinite(ramp) ? "by " + Wording.number(file.flowOf(ramp)) + " m3/s a step" : "freely";
    }
}
