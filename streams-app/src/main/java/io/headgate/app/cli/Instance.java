package io.headgate.app.cli;

import io.headgate.app.Kinds;
import io.headgate.app.console.Console;
import io.headgate.app.embedded.DataFolder;
import io.headgate.app.embedded.EmbeddedCluster;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Topics;
import io.headgate.app.metrics.Metrics;
import io.headgate.app.notify.Notifier;
import io.headgate.app.notify.Webhook;
import io.headgate.app.stream.Pipeline;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** One running Headgate: its folder, its servers, perhaps a cluster of its own, and its share of the work. */
final class Instance implements AutoCloseable {
    /** The embedded cluster's ports count only if the settings name no cluster. */
    record Options(
            Path data,
            long minFreeMb,
            ClusterSettings settings,
            Set<Pipeline.Role> roles,
            int solves,
            int kafkaPort,
            int registryPort,
            String metricsHost,
            int metricsPort,
            Console.Options console,
            Optional<Webhook> webhook) {}

    final Cluster cluster;

    /** For the person who started it. */
    final String addresses;

    private final DataFolder folder;
    private final long minFreeMb;
    private final Pipeline pipeline;
    private final Deque<Runnable> closers = new ArrayDeque<>();

    Instance(Options options) {
        this(options, () -> false);
    }

    /** While {@code starting} holds, the sites may not be on their topic yet, so feeds are told to try again. */
    Instance(Options options, BooleanSupplier starting) {
        minFreeMb = options.minFreeMb();
        try {
            folder = new DataFolder(options.data());
            closers.push(folder::close);
            folder.requireRoom(minFreeMb);
            // The first HTTP server in a JVM sets the time limits of all.
            Console console = new Console(options.console());
            closers.push(console::close);
            Metrics metrics = new Metrics(options.metricsHost(), options.metricsPort());
            closers.push(metrics::close);
            ClusterSettings settings = options.settings();
            if (settings.has(ClusterSettings.REGISTRY)) {
                settings = settings.orElse(
                        ClusterSettings.REGISTRY_CACHE,
                        options.data().resolve("registry").toString());
            }
            if (!settings.has(ClusterSettings.BOOTSTRAP)) {
                EmbeddedCluster embedded = new EmbeddedCluster(folder, options.kafkaPort(), options.registryPort());
                closers.push(embedded::close);
                settings = embedded.addressIn(settings);
            }
            cluster = new Cluster(settings);
            metrics.startDeadLetterCounts(cluster);
            if (options.webhook().isPresent()) {
                // It starts before the sites do, so that their first alerts are not taken for history.
                Topics.create(cluster);
                Notifier notifier = new Notifier(cluster, options.webhook().get());
                closers.push(notifier::close);
                metrics.watch(notifier);
            }
            pipeline = new Pipeline(
                    cluster,
                    Kinds.ALL,
                    new Pipeline.Options(options.roles(), folder.instance(), folder.streams(), options.solves()),
                    metrics);
            closers.push(pipeline::close);
            metrics.watch(pipeline);
            console.serve(cluster, pipeline::health, starting);
            // Its clients must go before the broker does.
            closers.push(console::close);
            addresses = "Console: " + console.url() + "\nKafka: " + settings.bootstrap() + ", registry: "
                    + settings.registryUrl().replaceAll("//[^/@]*@", "//") + ", metrics: " + metrics.url() + ".";
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Throws if it must stop. */
    void requireAlive() {
        pipeline.requireAlive();
        folder.requireRoom(minFreeMb);
    }

    @Override
    public void close() {
        if (!closers.isEmpty()) {
            try {
                closers.pop().run();
            } finally {
                close();
            }
        }
    }
}
