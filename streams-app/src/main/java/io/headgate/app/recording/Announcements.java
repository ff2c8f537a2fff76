package io.headgate.app.recording;

import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.SetPoint;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;

/** What was said to a site or by it, besides readings: orders, forecasts and set-points. It is written, finished and then read. */
public final class Announcements implements AutoCloseable {
    private final Scratch scratch;
    private final Timeline issued;
    private final Timeline arrived;
    private final Set<String> fedDemands = new HashSet<>();
    private final Map<String, Instant> fedTariffs = new HashMap<>();
    private final Map<String, Series.Writer> expected = new HashMap<>();
    private final Map<String, Series.Writer> setPointWriters = new LinkedHashMap<>();
    private final Map<String, Series> setPoints = new LinkedHashMap<>();
    private final Map<String, Series> expectedDemands = new HashMap<>();

    public Announcements(Scratch scratch) {
        this.scratch = scratch;
        issued = new Timeline(scratch.file());
        arrived = new Timeline(scratch.file());
    }

    /** Orders, and the forecasts that came before their time, by when they were issued. */
    public Timeline issued() {
        return issued;
    }

    /** Every input, by when it reached Headgate. It is empty unless the site ran live. */
    public Timeline arrived() {
        return arrived;
    }

    /** Whether a demand has forecasts among those issued. */
    public boolean isFed(String demand) {
        return fedDemands.contains(demand);
    }

    /** When the first forecast of a tariff's prices was issued, or the end of time if none was. */
    public Instant firstPrices(String tariff) {
        return fedTariffs.getOrDefault(tariff, Instant.MAX);
    }

    /** The set-points that were published live, by actuator. */
    public Map<String, Series> setPoints() {
        return setPoints;
    }

    Map<String, Series> expectedDemands() {
        return expectedDemands;
    }

    void addForecast(String demand, DemandForecast forecast) {
        issued.add(forecast.getIssuedAt(), forecast);
        fedDemands.add(demand);
    }

    void addForecast(String tariff, PriceForecast forecast) {
        issued.add(forecast.getIssuedAt(), forecast);
        fedTariffs.merge(tariff, forecast.getIssuedAt(), BinaryOperator.minBy(Comparator.naturalOrder()));
    }

    void addExpected(String demand, Instant time, double value) {
        expected.computeIfAbsent(demand, id -> scratch.series()).add(time, value);
    }

    void add(SetPoint setPoint) {
        setPointWriters
                .computeIfAbsent(setPoint.getAsset(), id -> scratch.series())
                .add(setPoint.getValidFrom(), setPoint.getValue());
    }

    void finish() {
        issued.finish();
        arrived.finish();
        expected.forEach((demand, writer) -> expectedDemands.put(demand, writer.finish()));
        setPointWriters.forEach((asset, writer) -> setPoints.put(asset, writer.finish()));
    }

    @Override
    public void close() {
        try (issued) {
            arrived.close();
        }
    }
}
