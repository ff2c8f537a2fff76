package io.headgate.app.console;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Every route for programs. A test holds {@code openapi.json} to this list. */
enum Route {
    DESCRIPTION(Traffic.READ, "/api/openapi.json"),
    HOLDER(Traffic.READ, "/api/holder"),
    SITES(Traffic.READ, "/api/sites"),
    SITE(Traffic.READ, "/api/sites/{site}"),
    MAP(Traffic.READ, "/api/sites/{site}/map"),
    CASE(Traffic.READ, "/api/sites/{site}/decisions/{decision}/case"),
    COMMANDS(Traffic.ACTION, "/api/sites/{site}/commands"),
    ORDERS(Traffic.ACTION, "/api/sites/{site}/orders"),
    READINGS(Traffic.FEED, "/api/sites/{site}/readings"),
    DEMAND(Traffic.FEED, "/api/sites/{site}/demand"),
    PRICES(Traffic.FEED, "/api/sites/{site}/prices"),
    LIVE(Traffic.READ, "/live"),
    HEALTH(Traffic.READ, "/health"),
    READY(Traffic.READ, "/ready");

    /** Each has limits of its own, so that none can crowd out another. */
    enum Traffic {
        READ,
        ACTION,
        FEED
    }

    final Traffic traffic;
    final String template;
    private final Pattern pattern;

    Route(Traffic traffic, String template) {
        this.traffic = traffic;
        this.template = template;
        pattern = Pattern.compile(template.replace(".", "\\.")
                .replace("{site}", "(?<site>[^/]+)")
                .replace("{decision}", "(?<decision>\\d{1,18})"));
    }

    String method() {
        return traffic == Traffic.READ ? "GET" : "POST";
    }

    Matcher matcher(String path) {
        return pattern.matcher(path);
    }

    /** A request that has no route counts as a read, so that a feed with a wrong address takes nothing from operators. */
    static Traffic trafficOf(String method, String path) {
        for (Route route : values()) {
            if (route.method().equals(method) && route.matcher(path).matches()) {
                return route.traffic;
            }
        }
        return Traffic.READ;
    }
}
