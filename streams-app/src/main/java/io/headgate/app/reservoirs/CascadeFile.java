package io.headgate.app.reservoirs;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.input.Units;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SensorReader;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.solvers.Wording;
import io.headgate.solvers.reservoirs.Cascade;
import io.headgate.solvers.reservoirs.Head;
import io.headgate.solvers.reservoirs.Ramp;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A {@code reservoirs} site file. Lists follow the cascade's.
 *
 * @param meters by demand: the sensors of the local inflows and of the power demand
 * @param tariff empty if the site follows a power demand
 * @param unitM3 the size of {@code volumeUnit}
 * @param model the part of the file that a case holds
 */
record CascadeFile(
        SiteSettings settings,
        Cascade cascade,
        List<Basin> basins,
        List<Sensor> flowSensors,
        Map<String, Sensor> meters,
        List<Actuator> actuators,
        Optional<String> tariff,
        int horizonSteps,
        String volumeUnit,
        double unitM3,
        CascadeCase.Model model) {
    /** The id of the power demand's forecasts. */
    static final String POWER = "power-demand";

    static final Units FLOW = new Units.Named("m3/s");

    /** In m³/s, more than any river carries. It stands for a release's max if the file gives none. */
    private static final double LARGEST_FLOW = 1e6;

    /** Steps times series in a plan, so that it fits in one Kafka record. */
    private static final int MAX_PLAN_NUMBERS = 30_000;

    /** The horizon where the file gives none: a week of four-hour steps. */
    private static final int USUAL_HORIZON_STEPS = 42;

    /** A simulated inflow that the file does not size fills its reservoir in this many steps. */
    private static final double USUAL_STEPS_TO_FILL = 500;

    /** A meter may read this multiple of its release's max before it is doubted, since a gate can pass more than its rating. */
    private static final double BELIEVABLE_OVERFLOW = 1.5;

    /** What live operation must know of a reservoir. {@code typicalInflow} only sizes the simulated plant. */
    record Basin(
            Cascade.Reservoir reservoir,
            Sensor sensor,
            double minFinalVolume,
            boolean localInflow,
            double typicalInflow) {
        String id() {
            return reservoir.id();
        }
    }

    static Cascade cascade(Node site) {
        site.allow(SiteSettings.keysAnd(
                "stepMinutes", "volumeUnit", "horizonSteps", "sellAt", "reservoirs", "releases", "solver"));
        List<Cascade.Reservoir> reservoirs = site.get("reservoirs").items().stream()
                .map(CascadeFile::reservoir)
                .toList();
        List<Cascade.Release> releases = site.get("releases").items().stream()
                .map(node -> release(node, site.get("reservoirs")))
                .toList();
        int stepMinutes = site.get("stepMinutes").integer(1, 31 * 24 * 60);
        return site.build(() -> new Cascade(stepMinutes, reservoirs, releases));
    }

    private static Cascade.Reservoir reservoir(Node node) {
        node.allow(
                "id",
                "minVolume",
                "maxVolume",
                "minFinalVolume",
                "localInflow",
                "typicalInflow",
                "tag",
                "validMin",
                "validMax",
                "levelCurve");
        if (node.get("id").id().equals(POWER)) {
            throw node.get("id")
                    .fault("the id " + POWER + " belongs to the power demand's forecasts.", "Rename the reservoir.");
        }
        return node.build(() -> new Cascade.Reservoir(
                node.get("id").id(),
                node.number("minVolume", 0),
                node.get("maxVolume").number()));
    }

    private static Cascade.Release release(Node node, Node reservoirs) {
        node.allow(
                "id",
                "from",
                "to",
                "delaySteps",
                "min",
                "max",
                "safe",
                "powerLinear",
                "powerQuadratic",
                "tailwaterLevel",
                "ratedHead",
                "maxRampUp",
                "maxRampDown",
                "tag",
                "validMin",
                "validMax");
        return node.build(() -> new Cascade.Release(
                node.get("id").id(),
                node.get("from").id(),
                node.find("to").map(Node::id),
                node.integer("delaySteps", 0, 0, 1000),
                node.number("min", 0),
                node.number("max", Double.POSITIVE_INFINITY),
                node.number("powerLinear", 0),
                node.number("powerQuadratic", 0),
                head(node, reservoirs),
                new Ramp(
                        node.number("maxRampUp", Double.POSITIVE_INFINITY),
                        node.number("maxRampDown", Double.POSITIVE_INFINITY))));
    }

    /** Empty too if the release names no known reservoir, which the cascade reports. */
    private static Optional<Head> head(Node release, Node reservoirs) {
        if (release.find("tailwaterLevel").isPresent()
                != release.find("ratedHead").isPresent()) {
            throw release.fault(
                    "release " + Wording.quote(release.get("id").id())
                            + " has only one of tailwaterLevel and ratedHead.",
                    "Give both, in m: the level below the turbines, and the head at which powerLinear and powerQuadratic hold.");
        }
        return release.find("tailwaterLevel")
                .flatMap(tailwater -> reservoirs.items().stream()
                        .filter(reservoir -> reservoir
                                .get("id")
                                .id()
                                .equals(release.get("from").id()))
                        .findFirst()
                        .map(reservoir -> {
                            Node curve = reservoir
                                    .find("levelCurve")
                                    .orElseThrow(
                                            () -> tailwater.fault(
                                                    "a head needs the level of "
                                                            + Wording.quote(reservoir
                                                                    .get("id")
                                                                    .id()) + ", which has no levelCurve.",
                                                    "Give that reservoir pairs of level in m and volume, like [[612, 20], [641, 140]]."));
                            List<Head.Point> points = curve.items().stream()
                                    .map(point -> point.numbers(2, "of level in m and volume"))
                                    .map(pair -> new Head.Point(pair[0], pair[1]))
                                    .toList();
                            double rated = release.get("ratedHead").number(1e-3, 1e4);
                            double level = tailwater.number();
                            return reservoir.build(() -> new Head(points, level, rated));
                        }));
    }

    static CascadeFile read(Node site) {
        CascadeCase.Model model = CascadeCodec.model(site, site.section("solver"));
        Cascade cascade = model.cascade();
        SiteSettings settings = SiteSettings.read(site, Duration.ofMinutes((long) cascade.stepMinutes()));

        String unit = site.find("volumeUnit").map(Node::text).orElse("hm3");
        double unitM3 = Dimension.VOLUME.convert(1, unit);
        if (Double.isNaN(unitM3)) {
            throw site.get("volumeUnit")
                    .fault(Wording.quote(unit) + " is not a unit of volume.", "Use one such as hm3, ML or m3.");
        }
        double toFlow = unitM3 / settings.cycle().toSeconds();
        SensorReader sensors = new SensorReader();
        List<Basin> basins = new ArrayList<>();
        for (int index = 0; index < cascade.reservoirs().size(); index++) {
            Node node = site.get("reservoirs").items().get(index);
            Cascade.Reservoir reservoir = cascade.reservoirs().get(index);
            double least = reservoir.minVolume();
            double most = reservoir.maxVolume();
            basins.add(new Basin(
                    reservoir,
                    sensors.storage(node, least, most, unitM3),
                    node.number("minFinalVolume", least, least, most),
                    node.flag("localInflow", true),
                    node.number("typicalInflow", (most - least) / USUAL_STEPS_TO_FILL, 0, 1e12)));
        }
        List<Sensor> meters = new ArrayList<>();
        List<Actuator> actuators = new ArrayList<>();
        for (int index = 0; index < cascade.releases().size(); index++) {
            Node node = site.get("releases").items().get(index);
            Cascade.Release release = cascade.releases().get(index);
            double most = Math.min(LARGEST_FLOW, toFlow * release.max());
            meters.add(
                    sensors.read(node, FLOW::convert, SensorReader.FLOW_UNITS, -1, BELIEVABLE_OVERFLOW * most, false));
            // A minimum release may be given up in a drought, so the gate's own limit is zero.
            actuators.add(Actuator.of(
                            release.id(),
                            FLOW,
                            0,
                            most,
                            Math.min(most, toFlow * node.number("safe", release.min(), 0, release.max())),
                            node.find("safe"))
                    .with(Actuator.Feedback.ofControlled(meters.get(index).tag())));
        }
        int longest = MAX_PLAN_NUMBERS / (actuators.size() + 3 * basins.size() + 1);

        return new CascadeFile(
                settings,
                cascade,
                basins,
                meters,
                demandMeters(site, basins, sensors),
                actuators,
                site.find("sellAt").map(Node::id),
                site.integer("horizonSteps", Math.min(longest, USUAL_HORIZON_STEPS), 1, longest),
                unit,
                unitM3,
                model);
    }

    private static Map<String, Sensor> demandMeters(Node site, List<Basin> basins, SensorReader sensors) {
        Map<String, Sensor> meters = new LinkedHashMap<>();
        basins.stream()
                .filter(Basin::localInflow)
                .forEach(basin -> meters.put(
                        basin.id(),
                        new Sensor(
                                sensors.claim(site, basin.id() + ".inflow"),
                                FLOW::convert,
                                SensorReader.FLOW_UNITS,
                                -LARGEST_FLOW,
                                LARGEST_FLOW,
                                false)));
        if (site.find("sellAt").isEmpty()) {
            meters.put(
                    POWER,
                    new Sensor(
                            sensors.claim(site, POWER),
                            Dimension.POWER::convert,
                            "a power, such as MW",
                            0,
                            1e9,
                            false));
        }
        return meters;
    }

    Basin basinOf(Cascade.Release release) {
        return basins.get(cascade.indexOf(release.from()));
    }

    /** A release's power in MW by step, from what its reservoir holds at first and at the end of each step. */
    double[] power(Cascade.Release release, double[] water, double firstVolume, double[] volumes) {
        return IntStream.range(0, water.length)
                .mapToDouble(k -> release.power(water[k], ((k == 0 ? firstVolume : volumes[k - 1]) + volumes[k]) / 2))
                .toArray();
    }

    /** From volume a step to m³/s. */
    double flowOf(double release) {
        return release * (unitM3 / settings.cycle().toSeconds());
    }

    double releaseOf(double flow) {
        return flow / flowOf(1);
    }

    /** The forecast volume that reaches a reservoir from its own catchment in a step, as a mean over this time, or NaN. */
    double inflow(SiteContext context, Basin basin, Instant from, Instant to) {
        return basin.localInflow() ? releaseOf(context.demand(basin.id()).mean(from, to)) : 0;
    }

    /** The power demand in MW or the price of a MWh, or NaN. */
    double goal(SiteContext context, Instant from, Instant to) {
        return tariff.map(name -> 1000 * context.price(name, from, to))
                .orElseGet(() -> context.demand(POWER).mean(from, to));
    }
}
