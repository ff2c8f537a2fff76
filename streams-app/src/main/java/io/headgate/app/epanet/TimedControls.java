package io.headgate.app.epanet;

import io.headgate.solvers.Wording;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes a model back with a schedule as timed controls. What the schedule replaces stays in the file, as comments. */
public final class TimedControls {
    private static final int DAY_MINUTES = 24 * 60;

    /**
     * When a link is on.
     *
     * @param setting what it is then given, or NaN to open it
     * @param minutes from the model's start: pairs of a start and a stop
     */
    public record Runs(int link, double setting, List<int[]> minutes) {}

    private TimedControls() {}

    /** In the file's own encoding and line ends. The controls go by the clock, so the day repeats in a longer run. */
    public static byte[] write(EpanetModel model, List<Runs> schedule) {
        InpFile file = model.file;
        List<String> lines = new ArrayList<>(file.text.lines().toList());
        Set<String> ids = schedule.stream()
                .map(runs -> model.hydraulics().links().get(runs.link()).id())
                .collect(Collectors.toSet());
        Stream.concat(
                        file.section("CONT").stream().filter(line -> ids.contains(line.word(1))),
                        ControlReader.linesByRule(file).stream()
                                .filter(rule -> actsOn(rule, ids))
                                .flatMap(List::stream))
                .forEach(line -> lines.set(line.number() - 1, ";" + lines.get(line.number() - 1)));
        for (InpFile.Line pump : file.section("PUMP")) {
            IntStream.rangeClosed(3, pump.last())
                    .filter(column -> column % 2 == 1 && pump.starts(column, "PATT"))
                    .findFirst()
                    .ifPresent(pattern -> lines.set(
                            pump.number() - 1,
                            IntStream.rangeClosed(0, pump.last())
                                            .filter(column -> column != pattern && column != pattern + 1)
                                            .mapToObj(column -> word(pump.word(column)))
                                            .collect(Collectors.joining(" ", " ", " ;"))
                                    + lines.get(pump.number() - 1)));
        }
        List<String> starts = new ArrayList<>(List.of("", "[STATUS]"));
        List<String> controls = new ArrayList<>(List.of("", "[CONTROLS]", ";The schedule by Headgate"));
        for (Runs runs : schedule) {
            HydraulicLink link = model.hydraulics().links().get(runs.link());
            String on = Double.isNaN(runs.setting()) || link instanceof HydraulicLink.Pump
                    ? "OPEN"
                    : Wording.number(runs.setting() / model.units.settingOf(link));
            IntPredicate isOn = minute -> runs.minutes().stream().anyMatch(run -> run[0] <= minute && minute < run[1]);
            starts.add(" " + word(link.id()) + " " + (isOn.test(0) ? on : "CLOSED"));
            IntStream.range(0, DAY_MINUTES)
                    .filter(minute -> isOn.test(minute) != isOn.test((minute + DAY_MINUTES - 1) % DAY_MINUTES))
                    .forEach(minute -> controls.add(
                            " LINK " + word(link.id()) + " " + (isOn.test(minute) ? on : "CLOSED") + " AT CLOCKTIME "
                                    + clock(model.hydraulics().timing().clockStart() + 60 * minute)));
        }
        int end = IntStream.range(0, lines.size())
                .filter(line -> lines.get(line).strip().regionMatches(true, 0, "[END]", 0, 5))
                .findFirst()
                .orElse(lines.size());
        lines.addAll(
                end,
                Stream.of(starts, controls, List.of("")).flatMap(List::stream).toList());
        String lineEnd = file.text.contains("\r\n") ? "\r\n" : "\n";
        return (String.join(lineEnd, lines) + lineEnd).getBytes(file.charset);
    }

    private static boolean actsOn(List<InpFile.Line> rule, Set<String> ids) {
        return rule.stream().dropWhile(line -> !line.starts(0, "THEN")).anyMatch(line -> ids.contains(line.word(2)));
    }

    private static String word(String text) {
        return text.matches("\\S+") ? text : '"' + text + '"';
    }

    /** EPANET cuts a time down to a whole second, so it is written as hours that are a hair late. */
    private static String clock(int seconds) {
        int ofDay = seconds % HydraulicModel.DAY;
        return String.format(
                Locale.ROOT,
                "%.6f ;%02d:%02d",
                (ofDay + 0.01) / HydraulicModel.HOUR,
                ofDay / HydraulicModel.HOUR,
                ofDay / 60 % 60);
    }
}
