package io.headgate.app.released;

import io.headgate.app.Rig;
import io.headgate.app.stream.StoredFormat;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.specific.SpecificRecord;

/** A site with an open solve request, as a release left it: its state, the request, and that release's result. */
record InFlight(Path folder) {
    static final String FOLDER = "in-flight";

    /** Enough for a process to have measured a few moves. */
    private static final int EARLIER_REQUESTS = 3;

    private static final Schema PART = SchemaBuilder.record("StoredPart")
            .fields()
            .requiredString("key")
            .requiredBytes("stored")
            .endRecord();

    static void record(SampleSite site, Path folder) throws IOException {
        Rig rig = new Rig(site.definition);
        int followed = 0;
        while (rig.all(SolveRequest.class).size() <= EARLIER_REQUESTS) {
            List<SetPoint> setPoints = rig.solveAll().all(SetPoint.class);
            setPoints.stream().skip(followed).forEach(site::follow);
            followed = setPoints.size();
            site.report().forEach(rig::send);
            site.order("order-" + followed).ifPresent(order -> rig.solveAll().send(order));
        }
        Files.createDirectories(folder);
        Files.writeString(folder.resolve("wall-time.txt"), rig.wall + "\n");
        AvroFiles.write(
                folder.resolve("state.avro"),
                PART,
                new TreeMap<>(rig.state)
                        .entrySet().stream()
                                .map(part -> new GenericRecordBuilder(PART)
                                        .set("key", part.getKey())
                                        .set("stored", ByteBuffer.wrap(StoredFormat.encode(part.getValue())))
                                        .build())
                                .toList());
        AvroFiles.write(
                folder.resolve("request.avro"), Topic.SOLVE_REQUESTS.schema(), List.of(rig.last(SolveRequest.class)));
        AvroFiles.write(folder.resolve("result.avro"), Topic.SOLVE_RESULTS.schema(), List.of(rig.answer()));
    }

    SolveRequest request() throws IOException {
        return AvroFiles.<SolveRequest>read(folder.resolve("request.avro"), Topic.SOLVE_REQUESTS.schema())
                .get(0);
    }

    SolveResult result() throws IOException {
        return AvroFiles.<SolveResult>read(folder.resolve("result.avro"), Topic.SOLVE_RESULTS.schema())
                .get(0);
    }

    /** Today's controller, with the state that the release stored. */
    Rig resume() throws IOException {
        Map<String, SpecificRecord> state = new HashMap<>();
        for (GenericRecord part : AvroFiles.<GenericRecord>read(folder.resolve("state.avro"), PART)) {
            state.put(part.get("key").toString(), StoredFormat.decode((ByteBuffer) part.get("stored")));
        }
        Rig rig = new Rig((SiteDefinition) state.get("definition"));
        rig.state.clear();
        rig.state.putAll(state);
        rig.outputs.clear();
        rig.wall =
                Instant.parse(Files.readString(folder.resolve("wall-time.txt")).strip());
        rig.restart();
        return rig;
    }

    @Override
    public String toString() {
        return folder.getParent().getParent().getFileName() + " " + folder.getFileName();
    }
}
