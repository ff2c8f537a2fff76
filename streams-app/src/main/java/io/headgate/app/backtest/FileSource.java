package io.headgate.app.backtest;

import io.headgate.app.history.FileOptions;
import io.headgate.app.history.OrderFile;
import io.headgate.app.history.SeriesFile;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.PriceUnit;
import io.headgate.app.site.Sensor;
import io.headgate.app.site.Site;
import io.headgate.schemas.Quality;
import io.headgate.solvers.Wording;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Fills a history from files. A series is a price by its unit, and otherwise a demand or a reading by its name. */
public final class FileSource {
    private final Site site;
    private final History history;
    private final Map<String, Sensor> sensors = new HashMap<>();
    private final Map<String, String> demandsByName = new HashMap<>();
    private final Set<String> unused = new LinkedHashSet<>();

    private FileSource(Site site, History history) {
        this.site = site;
        this.history = history;
        site.sensors().forEach(sensor -> sensors.put(sensor.tag(), sensor));
        site.demands().forEach(demand -> demandsByName.put(demand, demand));
        site.meters().forEach((demand, meter) -> demandsByName.put(meter.tag(), demand));
    }

    public static void read(
            Site site,
            List<Path> files,
            List<Path> orders,
            FileOptions options,
            History history,
            Consumer<String> progress) {
        FileSource source = new FileSource(site, history);
        for (Path file : files) {
            progress.accept(new SeriesFile(file, options)
                    .forEach(source::take, progress)
                    .requireUsable(false)
                    .report());
        }
        for (Path file : orders) {
            progress.accept(new OrderFile(file, options)
                    .forEach(site.settings().id(), order -> history.issued.add(order.getIssuedAt(), order), progress)
                    .requireUsable(false)
                    .report());
        }
        if (!source.unused.isEmpty()) {
            String names = source.unused.stream().limit(10).map(Wording::quote).collect(Collectors.joining(", "));
            progress.accept("The site has no use for " + names + (source.unused.size() > 10 ? " and more" : "")
                    + ". To use one, rename it with --column OLD=NEW.");
        }
        history.finish();
    }

    private void take(SeriesFile.Value value) {
        if (value.quality() != Quality.GOOD) {
            return;
        }
        String name = value.series();
        String demand = demandsByName.get(name);
        Sensor sensor = sensors.get(name);
        double asDemand = demand == null
                ? Double.NaN
                : site.unitsOf(demand)
                        .convert(value.value(), value.requireUnit().unit());
        if (demand != null && !Double.isNaN(asDemand)) {
            history.add(History.Sort.DEMAND, demand, "", value.time(), asDemand);
        } else if (sensor != null && !Double.isNaN(sensor.conversion().apply(1, value.unit()))) {
            history.add(History.Sort.READING, name, value.unit(), value.time(), value.value());
        } else if ((sensor != null || demand != null)
                && PriceUnit.parse(value.unit()).isEmpty()) {
            throw wrongUnit(
                    value.requireUnit(), "Give " + (sensor == null ? "a flow, such as m3/h" : sensor.units()) + ".");
        } else {
            takePrice(value);
        }
    }

    private void takePrice(SeriesFile.Value value) {
        Optional<PriceUnit> unit = PriceUnit.parse(value.unit());
        if (unit.isPresent() && !unit.get().suits(site.settings().currency())) {
            throw wrongUnit(value, "Convert it to the site's " + site.settings().currency() + ".");
        } else if (unit.isPresent()) {
            history.add(
                    History.Sort.PRICE,
                    value.series(),
                    "",
                    value.time(),
                    value.value() * unit.get().toPerKwh());
        } else if (site.tariffs().contains(value.series())) {
            throw wrongUnit(value.requireUnit(), "Give a price, such as EUR/MWh.");
        } else {
            unused.add(value.series());
        }
    }

    private static BadInputException wrongUnit(SeriesFile.Value value, String remedy) {
        return new BadInputException(
                value.place(), Wording.quote(value.series()) + " is in " + Wording.quote(value.unit()) + ".", remedy);
    }
}
