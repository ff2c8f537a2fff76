package io.headgate.app;

import io.headgate.schemas.CommandAction;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/** A one-tank site, and records for it. */
public final class Samples {
    public static final String SITE = """
            id: town
            kind: network
            sources: [well]
            tanks:
              - {id: tank, minVolume: 100, maxVolume: 1000, safetyVolume: 200, area: 100}
            links:
              - {id: pump, from: well, to: tank, maxFlow: 200, kwhPerM3: 0.5, safeFlow: 55}
            demands:
              - {id: homes, node: tank}
            """;

    /** An EPANET model with every optional column left out. */
    public static final String EPANET = """
            [TITLE]
            Dépôt
            [JUNCTIONS]
            a 10
            b 10 100 day
            [RESERVOIRS]
            r 5
            [TANKS]
            t 100 5 0 10 20
            [PIPES]
            p a t 100 12 100
            q t b 100 12 100
            [PUMPS]
            u r a HEAD c
            [CURVES]
            c 500 150
            [PATTERNS]
            day 1 3 2 2 4 4
            [TIMES]
            Pattern Timestep 0:30
            """;

    private Samples() {}

    public static SiteDefinition site(String id, String text, SiteClock clock) {
        return new SiteDefinition(id, text.replace("id: town", "id: " + id), id + ".yaml", clock);
    }

    public static SensorReading volume(String site, Instant time, double volume) {
        return new SensorReading(site, "tank", time, volume, "m3", Quality.GOOD);
    }

    /** 50 m³/h for this many hours. */
    public static DemandForecast demand(String site, Instant start, int hours) {
        return new DemandForecast(site, "homes", start, start, 60, "m3/h", Collections.nCopies(hours, 50.0), List.of());
    }

    /** Cheap for six hours, then dear for six, and so on. */
    public static PriceForecast prices(String site, Instant start, int hours) {
        List<Double> values = IntStream.range(0, hours)
                .mapToObj(hour -> hour / 6 % 2 == 0 ? 50.0 : 250.0)
                .toList();
        return new PriceForecast(site, "grid", start, start, 60, "EUR/MWh", values);
    }

    public static OperatorCommand.Builder command(String site, CommandAction action) {
        return OperatorCommand.newBuilder()
                .setSite(site)
                .setCommandId(UUID.randomUUID().toString())
                .setIssuedAt(Instant.EPOCH)
                .setAction(action);
    }
}
