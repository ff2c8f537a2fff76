package io.headgate.app.epanet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.Outside;
import io.headgate.app.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds {@code simulate} against the real EPANET engine, as far into a day as that keeps its tanks within their limits. */
@Tag("slow")
class AgreementIT {
    /** EPANET's warnings that a step is unbalanced or unstable, or that nodes are cut off. */
    private static final Set<Integer> NO_SOLUTION = Set.of(1, 2, 3);

    private record Day(Path file, JsonNode theirs, JsonNode ours) {
        boolean agrees(double metres) {
            int soundSeconds = theirs.get("soundSeconds").asInt();
            int compared = 0;
            int close = 0;
            for (Map.Entry<String, JsonNode> node : theirs.get("heads").properties()) {
                for (int hour = 0; hour <= 24 && 3600 * hour < soundSeconds; hour++) {
                    JsonNode head = ours.get("heads").get(node.getKey()).get(hour);
                    compared++;
                    close += head.isNumber()
                                    && Math.abs(head.asDouble()
                                                    - node.getValue().get(hour).asDouble())
                                            <= metres
                            ? 1
                            : 0;
                }
            }
            return close >= 0.99 * compared && (soundSeconds <= 86_400 || energyAgrees());
        }

        boolean energyAgrees() {
            double kwh = theirs.get("kwh").asDouble();
            return Math.abs(ours.get("kwh").asDouble() - kwh) <= 0.002 * kwh + 0.01;
        }

        boolean endsWithin(double metres, String tank) {
            String end = "/heads/" + tank + "/24";
            return Math.abs(ours.at(end).asDouble() - theirs.at(end).asDouble()) <= metres;
        }
    }

    @TempDir
    private Path folder;

    /** Of the files that EPANET reads and solves. */
    private static List<Day> days(List<Path> files) throws Exception {
        List<String> lines =
                Outside.node("epanet-day.mjs", files.toArray()).lines().toList();
        assertThat(lines).hasSameSizeAs(files);
        List<Day> days = new ArrayList<>();
        for (int i = 0; i < files.size(); i++) {
            JsonNode theirs = new ObjectMapper().readTree(lines.get(i));
            boolean solved = !theirs.has("error");
            for (JsonNode warning : theirs.path("warnings")) {
                solved &= !NO_SOLUTION.contains(warning.asInt());
            }
            if (solved) {
                days.add(new Day(
                        files.get(i),
                        theirs,
                        Cli.run("simulate", files.get(i), "--hours", 24, "--json")
                                .json()
                                .get(0)));
            }
        }
        return days;
    }

    private List<Path> written(int count, IntFunction<String> textOfSeed) throws IOException {
        List<Path> files = new ArrayList<>();
        for (int seed = 0; seed < count; seed++) {
            files.add(Files.writeString(folder.resolve(seed + ".inp"), textOfSeed.apply(seed)));
        }
        return files;
    }

    private static List<Path> failing(List<Day> days, Predicate<Day> check) {
        List<Path> files = days.stream()
                .filter(check.negate())
                .map(day -> day.file().getFileName())
                .toList();
        System.out.println(
                (days.size() - files.size()) + " of " + days.size() + " agree with EPANET. These do not: " + files);
        return files;
    }

    @Test
    void nearlyAllGeneratedModelsAgreeToACentimetre() throws Exception {
        int count = Integer.getInteger("models", 150);
        List<Day> days = days(written(count, GeneratedModel::text));

        assertThat(days).hasSizeGreaterThan(count * 9 / 10);
        assertThat(failing(days, day -> day.agrees(0.01))).hasSizeLessThanOrEqualTo(count / 50);
    }

    @Test
    void everySharedModelAgrees() throws Exception {
        try (Stream<Path> files = Files.walk(Outside.shared("data/epanet"))) {
            List<Day> days = days(files.filter(
                            file -> file.toString().toLowerCase(Locale.ROOT).endsWith(".inp"))
                    .sorted()
                    .toList());
            List<Day> withoutWarnings = days.stream()
                    .filter(day -> day.theirs().get("warnings").isEmpty())
                    .toList();

            assertThat(withoutWarnings).hasSizeGreaterThan(50);
            assertThat(failing(withoutWarnings, day -> day.agrees(0.1))).isEmpty();
        }
    }

    @Test
    void vanZylEndsAtTheSameLevelsAlthoughItsTanksFillAgainAndAgain() throws Exception {
        String model = Files.readString(Outside.shared("data/epanet/van_zyl.inp"), ISO_8859_1)
                .replaceAll("PATTERN pump\\d", "");
        int count = Integer.getInteger("models", 60);
        List<Day> days =
                days(written(count, seed -> model.replace("[CONTROLS]", "[CONTROLS]\n" + threeRestsAPump(seed))));

        assertThat(days).hasSizeGreaterThan(count * 9 / 10);
        assertThat(failing(
                        days, day -> day.endsWithin(0.001, "t5") && day.endsWithin(0.001, "t6") && day.energyAgrees()))
                .hasSizeLessThanOrEqualTo(count / 20);
    }

    private static String threeRestsAPump(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        StringBuilder controls = new StringBuilder();
        for (String pump : List.of("pmp1", "pmp2", "pmp6")) {
            for (int third = 0; third < 3; third++) {
                int from = 480 * third + random.nextInt(300);
                int to = from + random.nextInt(30, 180);
                controls.append(String.format(
                        Locale.ROOT,
                        "LINK %s CLOSED AT TIME %d:%02d%nLINK %s OPEN AT TIME %d:%02d%n",
                        pump,
                        from / 60,
                        from % 60,
                        pump,
                        to / 60,
                        to % 60));
            }
        }
        return controls.toString();
    }
}
