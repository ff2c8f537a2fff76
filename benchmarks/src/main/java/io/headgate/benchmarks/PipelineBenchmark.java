package io.headgate.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.headgate.app.Kinds;
import io.headgate.app.embedded.DataFolder;
import io.headgate.app.embedded.EmbeddedCluster;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Tail;
import io.headgate.app.kafka.Topics;
import io.headgate.app.metrics.Metrics;
import io.headgate.app.stream.Pipeline;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;

/** A thousand sites on an embedded broker: readings beside a bare Streams application, latency, and a second worker. */
final class PipelineBenchmark {
    private static final int SITES = 1_000;
    private static final int READINGS = 500_000;
    private static final int REQUESTS = 400;
    private static final Instant START = Instant.parse("2026-03-02T00:00:00Z");
    private static final String SITE = """
            id: %s
            kind: network
            sources: [well]
            tanks: [{id: tank, maxVolume: 1000, safetyVolume: 200}]
            links: [{id: pump, from: well, to: tank, maxFlow: 200, kwhPerM3: 0.5}]
            demands: [{id: homes, node: tank, profile: [%s]}]
            tariffs: {grid: {"00:00": 0.07, "08:00": 0.19}}
            """;

    private final Bench bench;
    private final Cluster cluster;
    private final Path folder;

    private PipelineBenchmark(Bench bench, Cluster cluster, Path folder) {
        this.bench = bench;
        this.cluster = cluster;
        this.folder = folder;
    }

    static void run(Bench bench) {
        onNewBroker(bench, PipelineBenchmark::sites);
        onNewBroker(bench, (benchmark, data) -> benchmark.workers());
    }

    /** A worker's console reads recent history, so it must not meet the millions of records of another part. */
    private static void onNewBroker(Bench bench, BiConsumer<PipelineBenchmark, DataFolder> part) {
        Path folder = bench.inCheckout("benchmarks/target/pipeline-" + System.currentTimeMillis());
        try (DataFolder data = new DataFolder(folder);
                EmbeddedCluster embedded = new EmbeddedCluster(data, 0, 0)) {
            Cluster cluster = new Cluster(embedded.addressIn(ClusterSettings.of(Map.of(), Map.of())));
            Topics.create(cluster);
            part.accept(new PipelineBenchmark(bench, cluster, folder), data);
        }
        try {
            Utils.delete(folder.toFile());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void sites(DataFolder data) {
        double ours;
        try (Metrics metrics = new Metrics("127.0.0.1", 0);
                Pipeline pipeline = new Pipeline(
                        cluster,
                        Kinds.ALL,
                        new Pipeline.Options(EnumSet.allOf(Pipeline.Role.class), data.instance(), data.streams(), 2),
                        metrics);
                Publisher publisher = new Publisher(cluster);
                Tail outputs = new Tail(cluster, List.of(Topic.SCHEDULES, Topic.SET_POINTS), false)) {
            define(publisher, SiteClock.DATA);
            closeCycle(publisher, outputs, START, 200);
            double[] delays = closeCycle(publisher, outputs, START.plusSeconds(3_600), 40);
            bench.target(
                    String.format(
                            Locale.ROOT,
                            "at 40 cycles a second, from reading to committed set-point takes %.2f s at the median and %.2f s at the 99th percentile, less the solve",
                            delays[SITES / 2],
                            delays[SITES * 99 / 100]),
                    delays[SITES * 99 / 100] < 1);
            // The rate is that of real plants, which keep the wall's time. Each site decides once on its first reading.
            define(publisher, SiteClock.WALL);
            closeCycle(publisher, outputs, Instant.now().minusSeconds(1), 200);
            ours = medianRate(
                    cluster.settings().prefix() + "intake", cluster.settings().prefix() + "processor");
            pipeline.requireAlive();
        }
        double bare = bareRate();
        bench.target(
                String.format(
                        Locale.ROOT,
                        "%,.0f readings a second against a bare application's %,.0f is %.2f of it, for a target of 0.5",
                        ours,
                        bare,
                        ours / bare),
                ours >= bare / 2);
    }

    private static void define(Publisher publisher, SiteClock clock) {
        IntStream.range(0, SITES)
                .forEach(site -> publisher.send(new SiteDefinition(
                        "s" + site, SITE.formatted("s" + site, "50, ".repeat(23) + "50"), "site", clock)));
    }

    /** Returns the sorted seconds from each site's reading to its set-point, less the solve. */
    private static double[] closeCycle(Publisher publisher, Tail outputs, Instant time, int aSecond) {
        long start = System.nanoTime();
        Map<String, Double> seconds = new HashMap<>();
        for (int sent = 0, heard = 0; heard < 2 * SITES; ) {
            for (; sent < SITES && sent < (System.nanoTime() - start) / 1e9 * aSecond; sent++) {
                seconds.put("s" + sent, -(System.nanoTime() - start) / 1e9);
                publisher.send(new SensorReading("s" + sent, "tank", time, 500.0, "m3", Quality.GOOD));
            }
            for (SpecificRecord record : outputs.poll(Duration.ofMillis(5))) {
                seconds.merge(
                        Cluster.siteOf(record),
                        record instanceof Schedule schedule
                                ? -schedule.getSolveSeconds()
                                : (System.nanoTime() - start) / 1e9,
                        Double::sum);
                heard++;
            }
        }
        return seconds.values().stream().mapToDouble(value -> value).sorted().toArray();
    }

    /** The median of five rounds, of which the first also warms up. */
    private double medianRate(String... groups) {
        return DoubleStream.generate(() -> rate(groups)).limit(5).sorted().toArray()[2];
    }

    /** From the first reading sent until these groups have committed the last. The readings close no cycle. */
    private double rate(String... groups) {
        Instant now = Instant.now();
        List<ProducerRecord<byte[], byte[]>> records = IntStream.range(0, READINGS)
                .mapToObj(i -> cluster.toRecord(new SensorReading(
                        "s" + i % SITES, "tank", now.plusMillis(i / SITES), 500.0 + i % 7, "m3", Quality.GOOD)))
                .toList();
        long start = System.nanoTime();
        try (KafkaProducer<byte[], byte[]> producer =
                cluster.producer(Map.of("batch.size", 500_000, "linger.ms", 20))) {
            Topics.await(
                    records.stream()
                            .map(producer::send)
                            .reduce((earlier, later) -> later)
                            .orElseThrow(),
                    "send the readings");
        }
        Stream.of(groups).forEach(this::awaitCaughtUp);
        return READINGS / ((System.nanoTime() - start) / 1e9);
    }

    private void awaitCaughtUp(String group) {
        try (Admin admin = cluster.admin()) {
            // The last offset may be a transaction's marker. Any other may hold thousands of readings.
            for (long lag = Long.MAX_VALUE; lag > 1; ) {
                LockSupport.parkNanos(100_000_000);
                Map<TopicPartition, OffsetAndMetadata> committed = Topics.await(
                                admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata(), "read offsets")
                        .orElseThrow();
                lag = committed.size() < 4
                        ? lag
                        : Topics.await(
                                        admin.listOffsets(committed.keySet().stream()
                                                        .collect(Collectors.toMap(
                                                                partition -> partition,
                                                                partition -> OffsetSpec.latest())))
                                                .all(),
                                        "read offsets")
                                .orElseThrow()
                                .entrySet()
                                .stream()
                                .mapToLong(end -> end.getValue().offset()
                                        - requireNonNull(committed.get(end.getKey()))
                                                .offset())
                                .max()
                                .orElseThrow();
            }
        }
    }

    /** It decodes each reading and writes it under its site's key, exactly once, with Streams' own settings. */
    private double bareRate() {
        StreamsBuilder builder = new StreamsBuilder();
        builder.<byte[], byte[]>stream(cluster.name(Topic.SENSOR_READINGS))
                .selectKey((key, value) ->
                        cluster.decode(Topic.SENSOR_READINGS, value).getSite().getBytes(UTF_8))
                .to(cluster.name(Topic.KPIS));
        try (KafkaStreams streams = new KafkaStreams(
                builder.build(),
                new StreamsConfig(Map.of(
                        "application.id",
                        "bare",
                        "bootstrap.servers",
                        cluster.settings().bootstrap(),
                        "processing.guarantee",
                        "exactly_once_v2",
                        "state.dir",
                        folder.resolve("bare").toString(),
                        "default.key.serde",
                        Serdes.ByteArraySerde.class,
                        "default.value.serde",
                        Serdes.ByteArraySerde.class)))) {
            streams.start();
            awaitCaughtUp("bare");
            return medianRate("bare");
        }
    }

    private static double solvesASecond(ByteBuffer content, int threads) {
        int each = 100;
        long start = System.nanoTime();
        IntStream.range(0, threads)
                .parallel()
                .forEach(thread ->
                        IntStream.range(0, each).forEach(i -> Kinds.ALL.answer("alone", i, content.duplicate(), 1)));
        return each * threads / ((System.nanoTime() - start) / 1e9);
    }

    /** The sites are new in each round, so that a request answered twice does not count in the next. */
    private static double answersASecond(Publisher publisher, Tail results, ByteBuffer content) {
        long start = System.nanoTime();
        Set<String> open = new HashSet<>();
        for (int i = 0; i < REQUESTS; i++) {
            String site = start + "-" + i;
            open.add(site);
            publisher.send(new SolveRequest(site, 1L, Instant.now().plusSeconds(600), 0, 1, content.duplicate()));
        }
        while (!open.isEmpty()) {
            results.poll(Duration.ofMillis(20)).forEach(result -> open.remove(Cluster.siteOf(result)));
        }
        return REQUESTS / ((System.nanoTime() - start) / 1e9);
    }

    /** Each worker is a process that is told of one core. */
    private void workers() {
        List<Process> workers = new ArrayList<>();
        try (Publisher publisher = new Publisher(cluster);
                Tail results = new Tail(cluster, List.of(Topic.SOLVE_RESULTS), false)) {
            ByteBuffer content = ByteBuffer.wrap(Files.readAllBytes(bench.shared("cases/network-city-6.json")));
            solvesASecond(content, 2);
            double ceiling = solvesASecond(content, 2) / solvesASecond(content, 1);
            double[] rates = new double[2];
            for (int count = 0; count < rates.length; count++) {
                workers.add(new ProcessBuilder(
                                "env",
                                "JAVA_OPTS=-XX:ActiveProcessorCount=1",
                                bench.inCheckout("headgate").toString(),
                                "run",
                                "--roles=worker",
                                "--data=" + folder.resolve("worker-" + count),
                                "--metrics-port=0",
                                "--console-port=0",
                                "--bootstrap=" + cluster.settings().bootstrap(),
                                "--registry=" + cluster.settings().registryUrl())
                        .redirectError(ProcessBuilder.Redirect.DISCARD)
                        .start());
                // The first two rounds let the worker join and warm up.
                rates[count] = DoubleStream.generate(() -> answersASecond(publisher, results, content))
                        .limit(5)
                        .skip(2)
                        .sorted()
                        .toArray()[1];
            }
            bench.target(
                    String.format(
                            Locale.ROOT,
                            "one worker makes %.1f solves a second and two make %.1f, or %.2f times as many; two threads with no Kafka make %.2f times as many as one",
                            rates[0],
                            rates[1],
                            rates[1] / rates[0],
                            ceiling),
                    rates[1] >= 1.7 * rates[0]);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            workers.forEach(worker -> worker.destroyForcibly().onExit().join());
        }
    }
}
