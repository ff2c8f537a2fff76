package io.headgate.app.backtest;

import io.headgate.app.input.Dimension;
import io.headgate.app.recording.Trend;
import io.headgate.app.recording.Trends;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.plant.Plant;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;

/** The real plant, as its readings were recorded. It heeds no set-point. */
record RecordedPlant(Site site, Trends trends) implements Plant {
    /** A flow is sent as its mean over the cycle, so the site books what the history means, whatever its sort. */
    @Override
    public List<SpecificRecord> advanceTo(Instant time) {
        String id = site.settings().id();
        Instant from = time.minus(site.settings().cycle());
        List<SpecificRecord> records = new ArrayList<>();
        for (Sensor sensor : site.sensors()) {
            Trend trend = trends.of(sensor);
            String unit = sensor.accepts("kW") ? "kW" : Dimension.FLOW.unit();
            double mean = sensor.measuresRate() ? trend.mean(from, time) : Double.NaN;
            if (!Double.isNaN(mean)) {
                records.addAll(sensor.readingsOf(
                        id, from, time, mean / sensor.conversion().apply(1, unit), unit));
            } else if (!sensor.measuresRate()) {
                trends.readings(sensor, id, from, time).forEach(records::add);
            }
        }
        return records;
    }

    @Override
    public void set(String asset, Instant time, double value) {}
}
