package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.input.BadInputException;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.SchemaNormalization;

/** A table of orders, with a row for each, as {@code export order-requests} writes it or a planner keeps it. */
public final class OrderFile {
    /** An order with no time of issue counts as placed this long before its start. */
    private static final Duration USUAL_NOTICE = Duration.ofDays(1);

    private final Path file;
    private final FileOptions options;
    private final Table table;
    private final Map<Integer, Times> times = new HashMap<>();

    public OrderFile(Path file, FileOptions options) {
        this.file = file;
        this.options = options;
        table = Table.asWritten(file, options);
        for (String name : List.of("asset", "start", "durationMinutes", "flow")) {
            if (at(name) < 0) {
                throw new BadInputException(
                        table.place(table.layout.header()),
                        "there is no column " + quote(name) + ".",
                        "Orders need the columns asset, start, durationMinutes and flow.");
            }
        }
    }

    private int at(String name) {
        return table.layout.find(name.toLowerCase(Locale.ROOT));
    }

    public Tally forEach(String site, Consumer<OrderRequest> action, Consumer<String> progress) {
        Tally tally = new Tally(file, progress);
        table.forEachWhile(row -> {
            tally.nextRow();
            try {
                action.accept(order(site, row));
                tally.use();
            } catch (CellFault fault) {
                tally.refuse(table.place(row), fault);
            }
            return true;
        });
        return tally;
    }

    private OrderRequest order(String site, Rows.Row row) {
        String verb = text(row, "action").orElse("place");
        OrderAction action = Stream.of(OrderAction.PLACE, OrderAction.CHANGE, OrderAction.CANCEL)
                .filter(one -> one.name().equalsIgnoreCase(verb))
                .findFirst()
                .orElseThrow(() -> new CellFault("the action is " + quote(verb) + ".", "Use place, change or cancel."));
        Optional<Instant> start = time(row, "start");
        String header = table.layout.header().cell(at("flow"));
        String unit = options.unitOf(
                text(row, "unit").orElse(Heading.of(header, false).unit()), List.of("flow"));
        if (unit.isEmpty() && action != OrderAction.CANCEL) {
            throw new BadInputException(
                    table.place(row), "the flow has no unit.", "Add a column named unit, or give --unit.");
        }
        return new OrderRequest(
                site,
                text(row, "orderId").orElseGet(() -> idOf(row)),
                text(row, "revision").isEmpty() ? 1 : (int) number(row, "revision"),
                action,
                time(row, "issuedAt")
                        .or(() -> start.map(time -> time.minus(USUAL_NOTICE)))
                        .orElseThrow(() -> new CellFault("the order has no time.", "Give its start, or its issuedAt.")),
                text(row, "asset").orElse(""),
                start.orElse(null),
                number(row, "durationMinutes"),
                number(row, "flow"),
                unit,
                time(row, "earliestStart").orElse(null),
                time(row, "latestStart").orElse(null));
    }

    /** An id that is the same whenever the file is read, and unlike that of the same line in another file. */
    private String idOf(Rows.Row row) {
        String terms = Stream.of("asset", "start", "durationMinutes", "flow")
                .map(name -> row.cell(at(name)))
                .collect(Collectors.joining("\n"));
        return "line-" + row.line() + "-"
                + HexFormat.of().toHexDigits((int) SchemaNormalization.fingerprint64(terms.getBytes(UTF_8)));
    }

    private Optional<String> text(Rows.Row row, String name) {
        return Optional.of(table.decoded(row, row.cell(at(name)))).filter(cell -> !cell.isEmpty());
    }

    private double number(Rows.Row row, String name) {
        return text(row, name)
                .map(cell -> table.number(row, at(name), cell, List.of(at("flow"), at("durationMinutes"))))
                .orElse(0.0);
    }

    private Optional<Instant> time(Rows.Row row, String name) {
        return text(row, name)
                .map(cell -> times.computeIfAbsent(at(name), at -> table.times(table.layout.name(at), at))
                        .read(table.place(row), cell));
    }
}
