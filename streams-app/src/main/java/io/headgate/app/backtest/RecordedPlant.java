package io.headgate.app.backtest;

import io.headgate.app.site.Plant;
import io.headgate.app.site.SiteSettings;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;

/** The real plant, as its readings were recorded. It heeds no set-point. */
final class RecordedPlant implements Plant {
    private final SiteSettings settings;
    private final Map<History.Key, Series> readings;

    RecordedPlant(SiteSettings settings, History history) {
        this.settings = settings;
        readings = history.all(History.Sort.READING);
    }

    @Override
    public List<SpecificRecord> advanceTo(Instant time) {
        List<SpecificRecord> records = new ArrayList<>();
        readings.forEach((key, series) -> IntStream.range(series.upTo(time.minus(settings.cycle())), series.upTo(time))
                .forEach(i -> records.add(new SensorReading(
                        settings.id(), key.name(), series.time(i), series.value(i), key.unit(), Quality.GOOD))));
        return records;
    }

    @Override
    public void set(String asset, Instant time, double value) {}
}
