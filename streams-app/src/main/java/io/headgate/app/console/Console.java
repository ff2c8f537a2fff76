package io.headgate.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.stream.Pipeline;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP server: the page, the API and the health checks. */
public final class Console implements AutoCloseable {
    public static final int PORT = 8080;
    private static final Logger LOG = LoggerFactory.getLogger(Console.class);

    private static final Pattern FILE = Pattern.compile("/([\\w.]+\\.(html|js|css|svg))");
    private static final Pattern KIND_VIEW = Pattern.compile("/kinds/([\\w-]+)\\.js");
    /** A file that lies beside a kind's view. */
    private static final Pattern KIND_FILE = Pattern.compile("/kinds/([\\w-]+/[\\w-]+\\.(js|css))");

    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "js", "text/javascript", "css", "text/css", "svg", "image/svg+xml");

    /** {@code names} are the host names by which it may be reached, beside its addresses. */
    public record Options(String host, int port, Optional<Tokens> tokens, List<String> names) {}

    private final Options options;
    private final Guard guard;
    private final HttpServer server;
    /** Feeds can never take the first sixteen. */
    private final ExecutorService threads = Executors.newFixedThreadPool(16 + Feeds.MOST_AT_ONCE);

    private volatile boolean serving;
    private @Nullable Fleet fleet;
    private @Nullable Api api;

    /** Takes its port at once, so that a clash shows before anything else starts. */
    @SuppressWarnings("AddressSelection") // It listens on one address.
    public Console(Options options) {
        this.options = options;
        guard = new Guard(options);

        // Without this, a client that never finishes its request would hold a thread for ever.
        System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "20");
        try {
            InetAddress address = InetAddress.getByName(options.host());
            if ((!address.isLoopbackAddress() || !options.names().isEmpty())
                    && options.tokens().isEmpty()) {
                throw new BadInputException(
                        "--console-host",
                        "others could steer the sites from another machine.",
                        "Set a token in HEADGATE_TOKEN, or give --console-token-file.");
            }
            server = HttpServer.create(new InetSocketAddress(address, options.port()), 0);
        } catch (IOException | IllegalArgumentException e) {
            throw new BadInputException(
                    "--console-port",
                    "cannot listen on " + options.host() + ":" + options.port() + " (" + e.getMessage() + ").",
                    "Choose another port, or 0 for any free one.");
        }
        server.createContext(
                "/",
                exchange -> guarded(exchange, () -> {
                    if (!serving) {
                        throw Refusal.starting();
                    }
                    file(exchange);
                }));
        server.setExecutor(threads);
        server.start();
    }

    /** Until this is called, every route is 503. */
    public void serve(Cluster cluster, Supplier<Pipeline.Health> health) {
        serve(cluster, health, () -> false);
    }

    /** Feeds are answered with 503 for as long as {@code starting} holds. */
    public void serve(Cluster cluster, Supplier<Pipeline.Health> health, BooleanSupplier starting) {
        Fleet followed = new Fleet(cluster);
        Api routes = new Api(cluster, followed, starting);
        fleet = followed;
        api = routes;
        server.createContext(
                "/api/",
                exchange -> guarded(exchange, () -> {
                    String method = exchange.getRequestMethod();
                    String path = exchange.getRequestURI().getRawPath();
                    Tokens.Holder holder = guard.admit(exchange.getRequestHeaders(), Route.trafficOf(method, path));
                    send(exchange, routes.serve(method, path, holder, exchange.getRequestBody()));
                }));
        server.createContext(Route.LIVE.template, exchange -> verdict(exchange, health.get().faults().stream()));
        server.createContext(
                Route.HEALTH.template,
                exchange ->
                        verdict(exchange, Stream.concat(health.get().faults().stream(), followed.cutOff().stream())));
        server.createContext(Route.READY.template, exchange -> {
            Pipeline.Health now = health.get();
            verdict(
                    exchange,
                    Stream.of(
                                    now.faults(),
                                    now.waitingFor(),
                                    followed.isCurrent()
                                            ? List.<String>of()
                                            : List.of("The console is reading the topics."))
                            .flatMap(List::stream));
        });
        serving = true;
    }

    public String url() {
        return "http://" + (options.host().contains(":") ? "[" + options.host() + "]" : options.host()) + ":"
                + server.getAddress().getPort() + "/";
    }

    private interface Work {
        void run() throws IOException, InterruptedException;
    }

    private void guarded(HttpExchange exchange, Work work) throws IOException {
        try {
            guard.requireOwnHost(exchange.getRequestHeaders());
            work.run();
        } catch (Refusal e) {
            refuse(exchange, e.status, e);
        } catch (BadInputException | IllegalArgumentException e) {
            refuse(exchange, 400, e);
        } catch (KafkaException e) {
            refuse(exchange, 503, e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (RuntimeException e) {
            LOG.error("The console failed", e);
            refuse(exchange, 500, new Refusal(500, "Headgate failed. Its log has the cause."));
        } finally {
            exchange.close();
        }
    }

    private static void file(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getRawPath();
        Matcher kind = KIND_VIEW.matcher(path);
        if (kind.matches()) {
            // A kind that has no view of its own gets an empty module, and so the usual charts.
            try (InputStream in =
                    Console.class.getResourceAsStream("/io/headgate/app/" + kind.group(1) + "/console.js")) {
                send(
                        exchange,
                        200,
                        TYPES.getOrDefault("js", ""),
                        in == null ? "export {};\n".getBytes(UTF_8) : in.readAllBytes());
            }
            return;
        }
        Matcher beside = KIND_FILE.matcher(path);
        Matcher name = FILE.matcher(path.equals("/") ? "/index.html" : path);
        if (beside.matches()) {
            resource(exchange, "/io/headgate/app/" + beside.group(1), beside.group(2));
        } else if (name.matches()) {
            String folder = name.group(1).startsWith("uPlot") ? "/META-INF/resources/webjars/uplot/1.6.30/dist/" : "";
            resource(exchange, folder + name.group(1), name.group(2));
        } else {
            throw noSuchPage();
        }
    }

    private static void resource(HttpExchange exchange, String name, String extension) throws IOException {
        try (InputStream in = Console.class.getResourceAsStream(name)) {
            if (in == null) {
                throw noSuchPage();
            }
            send(exchange, 200, TYPES.getOrDefault(extension, ""), in.readAllBytes());
        }
    }

    private static Refusal noSuchPage() {
        return new Refusal(404, "There is no such page.");
    }

    private static void verdict(HttpExchange exchange, Stream<String> found) throws IOException {
        List<String> problems = found.toList();
        send(exchange, Api.Reply.of(problems.isEmpty() ? 200 : 503, Map.of("problems", problems)));
    }

    private static void refuse(HttpExchange exchange, int status, RuntimeException cause) throws IOException {
        if (status == 401) {
            exchange.getResponseHeaders().set("WWW-Authenticate", "Bearer");
        } else if (status == 429 || status == 503) {
            int seconds = cause instanceof Refusal refusal ? refusal.waitSeconds : 1;
            exchange.getResponseHeaders().set("Retry-After", Integer.toString(seconds));
        }
        send(
                exchange,
                Api.Reply.of(
                        status,
                        Map.of("message", String.valueOf(cause.getMessage()).replace('\n', ' '))));
    }

    private static void send(HttpExchange exchange, Api.Reply reply) throws IOException {
        send(exchange, reply.status(), "application/json", reply.json().getBytes(UTF_8));
    }

    private static void send(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        Headers headers = exchange.getResponseHeaders();
        headers.set("Content-Type", type + "; charset=utf-8");
        headers.set(
                "Content-Security-Policy",
                "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
        headers.set("X-Content-Type-Options", "nosniff");
        headers.set("Cache-Control", "no-store");
        boolean bare = exchange.getRequestMethod().equals("HEAD");
        exchange.sendResponseHeaders(status, bare ? -1 : body.length);
        try (OutputStream out = exchange.getResponseBody()) {
            out.write(body, 0, bare ? 0 : body.length);
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
        Optional.ofNullable(fleet).ifPresent(Fleet::close);
        Optional.ofNullable(api).ifPresent(Api::close);
        fleet = null;
        api = null;
    }
}
