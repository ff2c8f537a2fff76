package io.headgate.app.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.schemas.Control;
import io.headgate.schemas.LinkReport;
import io.headgate.schemas.LinkRole;
import io.headgate.schemas.LinkTag;
import io.headgate.schemas.Mode;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteStatus;
import io.headgate.schemas.SolveRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A real site and solver steer a {@link WatchdogPlc}, while sensors, links, writes, the solver and Headgate itself are cut
 * at random. The sink is a model of the contract, which the connectors' own tests hold the real sinks to.
 */
@Tag("slow")
class WatchdogTest {
    private static final Duration SCAN = Duration.ofSeconds(15);
    private static final Duration FAULTY = Duration.ofHours(30);
    private static final Duration HEALED = Duration.ofHours(3);

    /** The status may lag a change of hands by this long. A dead Headgate has none, which the console shows as silent. */
    private static final Duration STATUS_LAG = Duration.ofSeconds(60);

    private static final int HORIZON_HOURS = 12;

    private enum Cut {
        ALL_SENSORS,
        ONE_LEVEL,
        BAD_QUALITY,
        SOLVER,
        LINK,
        ONE_WRITE,
        SINK,
        HEADGATE
    }

    private final Map<Cut, Instant> cutUntil = new EnumMap<>(Cut.class);
    private final List<WatchdogPlc.Stage> stages = new ArrayList<>();
    private final List<SetPoint> decision = new ArrayList<>();
    private Random random;
    private Rig rig;
    private WatchdogPlc plc;

    private Promises promises;
    private boolean safeDeclared;
    private Instant lastPlan = Rig.START;

    static IntStream seeds() {
        return Scale.seeds(8, 400);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void someoneAlwaysHoldsThePlantAndTheStatusSaysWho(int seed) {
        random = new Random(7_919L * seed + 13);
        String text = randomSite(seed);
        promises = new Promises(Kinds.ALL.read("town", text));
        rig = new Rig(Samples.site("town", text, SiteClock.WALL));
        plc = new WatchdogPlc(stages);
        WatchdogPlc alone = new WatchdogPlc(stages);
        double bias = random.nextDouble(0.85, 1.2);
        Instant statusTrue = Rig.START;
        Instant lastWritable = Rig.START;

        int changes = 0;
        for (; rig.wall.isBefore(Rig.START.plus(FAULTY).plus(HEALED)); rig.wall = rig.wall.plus(SCAN)) {
            Instant now = rig.wall;
            boolean followed = plc.followsHeadgate(now.minus(SCAN));
            cutAtRandom();
            if (isCut(Cut.HEADGATE)) {
                rig.restart();

            } else {
                runHeadgate();
            }
            double share = bias * shape(Duration.between(Rig.START, now).toHours());
            Stream.of(plc, alone).forEach(one -> one.scan(now, SCAN.toSeconds() / 3_600.0, share));

            if (plc.followsHeadgate(now) != followed) {

                changes++;
            }
            if (Stream.of(Cut.HEADGATE, Cut.LINK, Cut.ONE_WRITE, Cut.SINK).noneMatch(this::isCut)) {
                lastWritable = now;
            }
            String when = "at " + now + " with " + cutUntil;
            if (plc.followsHeadgate(now)) {
                assertThat(now).as(when).isBeforeOrEqualTo(lastWritable.plus(WatchdogPlc.WATCHDOG));
                assertThat(safeDeclared
                                || now.isBefore(lastPlan.plus(Duration.ofHours(HORIZON_HOURS + 1))
                                        .plus(STATUS_LAG)
                                        .plus(Duration.ofMinutes(5))))
                        .as("a plan is left " + when)
                        .isTrue();
            }
            for (int i = 0; i < stages.size(); i++) {
                assertThat(alone.volumes[i]).as("the PLC alone keeps the tank").isPositive();
                assertThat(plc.volumes[i]).as("tank " + i + " " + when).isPositive();
            }
            SiteStatus status = rig.status();
            if (isCut(Cut.HEADGATE) || (status.getControl() == Control.IN_CONTROL) == plc.followsHeadgate(now)) {
                statusTrue = now;
            }
            assertThat(now)
                    .as(() -> status.getControlReason() + " " + when)
                    .isBeforeOrEqualTo(statusTrue.plus(STATUS_LAG));
        }
        assertThat(changes).isGreaterThan(2);
        assertThat(rig.status().getControl()).isEqualTo(Control.IN_CONTROL);
        assertThat(decision).extracting(SetPoint::getOrigin).containsOnly(Origin.SOLVER);
    }

    private static double shape(long hour) {
        return 1 + 0.4 * Math.sin(2 * Math.PI * (hour - 8) / 24);
    }

    /** Only single tanks declare a safe flow, which covers the highest demand. */
    private String randomSite(int seed) {
        int count = 1 + seed % 2;
        safeDeclared = seed % 6 == 4;
        double size = Math.pow(10, random.nextInt(3));
        double drawn = 0;
        for (int i = 0; i < count; i++) {
            double demand = size * random.nextDouble(5, 20);
            stages.add(
                    0,
                    new WatchdogPlc.Stage(
                            (demand + drawn) * random.nextDouble(8, 20),
                            drawn + demand * random.nextDouble(2, 3),
                            demand));
            drawn = stages.get(0).pump();
        }
        StringBuilder tanks = new StringBuilder();
        StringBuilder links = new StringBuilder();
        StringBuilder demands = new StringBuilder();
        for (int i = 0; i < count; i++) {
            WatchdogPlc.Stage stage = stages.get(i);
            tanks.append("\n  - {id: tank%d, minVolume: 0, maxVolume: %s, safetyVolume: %s}"
                    .formatted(i, stage.capacity(), 0.3 * stage.capacity()));
            links.append("\n  - {id: pump%d, from: %s, to: tank%d, maxFlow: %s, kwhPerM3: 0.5%s}"
                    .formatted(
                            i,
                            i == 0 ? "well" : "tank" + (i - 1),
                            i,
                            stage.pump(),
                            safeDeclared ? ", safeFlow: " + stage.pump() : random.nextBoolean() ? ", onOff: {}" : ""));
            demands.append("\n  - {id: homes%d, node: tank%d, profile: %s}"
                    .formatted(
                            i,
                            i,
                            IntStream.range(0, 24)
                                    .mapToObj(hour -> stage.demand() * shape(hour))
                                    .toList()));
        }
        int cycleMinutes = random.nextBoolean() ? 30 : 60;
        return """
                id: town
                kind: network
                mode: automatic
                stepMinutes: %d
                planning: {horizonSteps: %d, branching: [2]}
                tariffs: {grid: {"00:00": 0.07, "07:00": 0.2}}
                sources: [well]
                tanks:%s
                links:%s
                demands:%s
                """.formatted(cycleMinutes, HORIZON_HOURS * 60 / cycleMinutes, tanks, links, demands);
    }

    /** A cut comes about every two hours, and lasts from seconds to most of a day. */
    private void cutAtRandom() {
        Instant healing = Rig.START.plus(FAULTY);
        cutUntil.values().removeIf(end -> !end.isAfter(rig.wall));
        if (rig.wall.isBefore(healing) && random.nextInt(480) == 0) {
            Instant end =
                    rig.wall.plusSeconds(Math.round(Math.exp(random.nextDouble(Math.log(120), Math.log(72_000)))));
            cutUntil.put(Cut.values()[random.nextInt(Cut.values().length)], Collections.min(List.of(end, healing)));
        }
    }

    private boolean isCut(Cut cut) {
        return cutUntil.containsKey(cut);
    }

    private void runHeadgate() {
        if (rig.wall.getEpochSecond() % 120 == 0 && !isCut(Cut.ALL_SENSORS) && !isCut(Cut.LINK)) {
            Quality quality = isCut(Cut.BAD_QUALITY) ? Quality.BAD : Quality.GOOD;
            for (int i = 0; i < stages.size(); i++) {
                rig.send(new SensorReading("town", "pump" + i, rig.wall, plc.flows[i], "m3/h", quality));
                if (i > 0 || !isCut(Cut.ONE_LEVEL)) {
                    rig.send(new SensorReading("town", "tank" + i, rig.wall, plc.volumes[i], "m3", quality));
                }
            }
        }
        rig.tick();
        takeOutputs();
        if (!isCut(Cut.SINK)) {
            runSink();
            takeOutputs();
        }
    }

    private void takeOutputs() {
        while (!rig.outputs.isEmpty()) {
            SpecificRecord output = rig.outputs.remove(0);
            promises.accept(output);
            if (output instanceof SolveRequest request && !isCut(Cut.SOLVER)) {
                rig.send(Kinds.ALL.answer(request.getSite(), request.getDecisionId(), request.getContent(), 1));
            } else if (output instanceof SetPoint setPoint) {
                decision.removeIf(older -> older.getDecisionId() < setPoint.getDecisionId());
                decision.add(setPoint);
            } else if (output instanceof Schedule) {
                lastPlan = rig.wall;
            }
        }
    }

    private void runSink() {
        boolean holding = !isCut(Cut.LINK);
        List<LinkTag> tags = new ArrayList<>();
        for (int i = 0; i < stages.size(); i++) {
            String pump = "pump" + i;
            boolean refused = i == 0 && isCut(Cut.ONE_WRITE);
            tags.add(new LinkTag(pump, "m3/h", 0.0, stages.get(i).pump(), refused ? "Bad_NotWritable" : ""));
            Optional<SetPoint> due = decision.stream()
                    .filter(one -> one.getAsset().equals(pump)
                            && one.getMode() == Mode.AUTOMATIC
                            && !rig.wall.isBefore(one.getValidFrom())
                            && rig.wall.isBefore(one.getValidUntil()))
                    .findFirst();
            if (due.isPresent() && !refused && !isCut(Cut.LINK)) {
                assertThat(due.get().getOrigin() == Origin.SOLVER
                                || safeDeclared
                                || due.get().getReason().startsWith("Following the last good plan"))
                        .as("a checked plan or a declared safe value: %s", due.get())
                        .isTrue();
                plc.registers[i] = due.get().getValue();
            } else {
                holding = false;
            }
        }
        if (holding) {
            plc.beat(rig.wall);
        }
        rig.send(new LinkReport(
                "town", "out", LinkRole.SINK, rig.wall, (int) SCAN.toSeconds(), !isCut(Cut.LINK), holding, "", tags));
    }
}
