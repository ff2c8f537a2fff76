package io.headgate.app.history;

import io.headgate.app.input.PriceUnit;
import io.headgate.app.input.Units;
import io.headgate.schemas.SensorReading;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** A reading for each of a file's numbers. */
final class ReadingSource implements RecordSource {
    private final SeriesFile file;
    private final String site;
    private final List<String> targets;
    private final Duration shift;
    private final Consumer<String> progress;
    private final Map<String, Optional<String>> targetsByUnit;
    private final Map<String, Boolean> pricesByUnit = new HashMap<>();

    /** A reading is converted to the first of the {@code targets} that has its dimension. Files that are imported together share {@code targetsByUnit}. */
    ReadingSource(
            SeriesFile file,
            String site,
            List<String> targets,
            Map<String, Optional<String>> targetsByUnit,
            Duration shift,
            Consumer<String> progress) {
        this.targetsByUnit = targetsByUnit;
        this.file = file;
        this.site = site;
        this.targets = targets;
        this.shift = shift;
        this.progress = progress;
    }

    @Override
    public Tally check() {
        Map<String, SeriesFile.Value> statuses = new LinkedHashMap<>();
        Set<String> measured = new HashSet<>();
        Tally tally = file.forEach(
                value -> {
                    if (value.unit().isEmpty() && (value.value() == 0 || value.value() == 1)) {
                        statuses.putIfAbsent(value.series(), value);
                    } else if (!value.isGap() && !value.requireUnit().unit().equals(SeriesFile.STATUS)) {
                        measured.add(value.series());
                        targetOf(value.unit());
                    }
                },
                progress);
        statuses.values().stream()
                .filter(value -> measured.contains(value.series()))
                .forEach(SeriesFile.Value::requireUnit);
        if (!statuses.isEmpty()) {
            tally.note("Taken for statuses, as they have no unit and are only 0 or 1: "
                    + Tally.listed(statuses.keySet()) + ".");
        }
        return tally;
    }

    @Override
    public void requireOptionsUsed() {
        for (String target : targets) {
            if (!targetsByUnit.containsValue(Optional.of(target))) {
                throw OptionUse.noEffect(
                        "--to " + target,
                        "no series is left with a unit of that dimension",
                        "Leave it out. The file's units are " + Tally.listed(new TreeSet<>(targetsByUnit.keySet()))
                                + ".");
            }
        }
    }

    private Optional<String> targetOf(String unit) {
        return targetsByUnit.computeIfAbsent(
                unit,
                any -> targets.stream()
                        .filter(target -> !Double.isNaN(new Units.Named(target).convert(1, unit)))
                        .findFirst());
    }

    @Override
    public void sendTo(Consumer<SpecificRecord> sink) {
        file.forEach(
                value -> {
                    if (!value.isGap()) {
                        sink.accept(reading(value));
                    }
                },
                progress);
    }

    private SensorReading reading(SeriesFile.Value value) {
        String own = value.unit().isEmpty() ? SeriesFile.STATUS : value.unit();
        String unit = targetOf(own).orElse(own);
        // A site takes a meter's reading for the time before it, so one that is stamped at its end stays there.
        boolean isPrice =
                pricesByUnit.computeIfAbsent(own, any -> PriceUnit.parse(own).isPresent());
        Instant time = isPrice
                ? ForecastSource.shifted(value, shift)
                : value.writtenTime().plus(shift);
        return new SensorReading(
                site, value.series(), time, new Units.Named(unit).convert(value.value(), own), unit, value.quality());
    }
}
