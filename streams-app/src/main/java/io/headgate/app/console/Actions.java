package io.headgate.app.console;

import io.headgate.app.history.Times;
import io.headgate.app.input.Node;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteStatus;
import java.time.Instant;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a request's body into a record for an input topic. What the record means is for the site to judge. */
final class Actions {
    static final List<String> COMMAND_KEYS = List.of(
            "action",
            "commandId",
            "operator",
            "mode",
            "asset",
            "value",
            "unit",
            "until",
            "alertCode",
            "alertSubject",
            "from",
            "cancels");
    static final List<String> ORDER_KEYS = List.of(
            "action",
            "orderId",
            "revision",
            "asset",
            "start",
            "durationMinutes",
            "flow",
            "unit",
            "earliestStart",
            "latestStart");

    private final Node body;
    private final SiteStatus site;

    Actions(Node body, SiteStatus site) {
        this.body = body;
        this.site = site;
    }

    OperatorCommand command() {
        body.allow(COMMAND_KEYS);
        return new OperatorCommand(
                site.getSite(),
                body.id("commandId", UUID.randomUUID().toString()),
                Instant.now(),
                body.id("operator", "console"),
                body.get("action").choice(named(CommandAction.values())),
                body.find("mode").map(mode -> mode.choice(named(Mode.values()))).orElse(null),
                text("asset"),
                body.find("value").map(Node::number).orElse(null),
                text("unit"),
                time("until"),
                text("alertCode"),
                text("alertSubject"),
                time("from"),
                text("cancels"));
    }

    OrderRequest order() {
        body.allow(ORDER_KEYS);
        OrderAction action = body.find("action")
                .map(verb -> verb.choice(named(OrderAction.values())))
                .orElse(OrderAction.PLACE);
        if (site.getOrderAssets().isEmpty()) {
            throw new Refusal(422, "A " + site.getKind() + " site takes no orders.");
        }
        if (action != OrderAction.CANCEL) {
            Stream.of("asset", "start", "durationMinutes", "flow", "unit").forEach(body::get);
        }
        return new OrderRequest(
                site.getSite(),
                action == OrderAction.PLACE
                        ? body.id(
                                "orderId",
                                "order-" + UUID.randomUUID().toString().substring(0, 8))
                        : body.get("orderId").id(),
                body.integer("revision", 1, 0, Integer.MAX_VALUE),
                action,
                site.getClock() == SiteClock.WALL ? Instant.now() : site.getTime(),
                body.id("asset", ""),
                time("start"),
                body.number("durationMinutes", 0),
                body.number("flow", 0),
                body.id("unit", ""),
                time("earliestStart"),
                time("latestStart"));
    }

    private static <E extends Enum<E>> Map<String, E> named(E[] constants) {
        Map<String, E> named = new LinkedHashMap<>();
        Stream.of(constants)
                .filter(one -> !one.name().equals("UNKNOWN"))
                .forEach(one -> named.put(one.name().toLowerCase(Locale.ROOT), one));
        return named;
    }

    private @Nullable String text(String key) {
        return body.find(key).map(Node::text).orElse(null);
    }

    private @Nullable Instant time(String key) {
        return body.find(key)
                .map(node -> Times.ofOption(key, node.text(), ZoneId.of(site.getTimeZone())))
                .orElse(null);
    }
}
