package io.headgate.app.backtest;

import static java.util.Objects.requireNonNull;

import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.input.Attachments;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.site.loop.Event;
import io.headgate.app.site.loop.SiteController;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.state.Transition;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.StoredAttachment;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Does for one site's controller what the processor and the workers do live, with no broker and no clock. */
final class Driver {
    private static final Logger LOG = LoggerFactory.getLogger(Driver.class);

    private final SiteKinds kinds;
    private final SiteController controller;
    private final Consumer<SpecificRecord> outputs;
    private final Map<String, SpecificRecord> state = new HashMap<>();
    private final Map<String, String> filesByHash = new HashMap<>();
    private @Nullable SolveRequest open;
    private @Nullable CaseFile lastCase;
    private boolean faultLogged;

    Driver(SiteKinds kinds, String site, boolean closedLoop, Consumer<SpecificRecord> outputs) {
        this.kinds = kinds;
        this.outputs = outputs;

        controller = new SiteController(site, kinds, this::keep, closedLoop);
    }

    /** Packing a case and reading it back would take as long as solving it. */
    private ByteBuffer keep(CaseFile caseFile) {
        lastCase = caseFile;
        return ByteBuffer.allocate(0);
    }

    void step(Event event) {
        Transition transition = controller.step(state, event);
        Transition.apply(transition.changes(), state);
        transition.faults().stream().findFirst().filter(any -> !faultLogged).ifPresent(fault -> {
            faultLogged = true;
            LOG.error("A part of the controller failed, and was undone. Later faults are not logged.", fault);
        });
        for (SpecificRecord output : transition.outputs()) {
            open = output instanceof SolveRequest request ? request : open;
            if (output instanceof StoredAttachment file) {
                filesByHash.put(file.getSha256(), AttachmentFiles.unpack(file.getSha256(), file.getContent()));
            }
            outputs.accept(output);
        }
    }

    Optional<SolveRequest> openRequest() {
        return Optional.ofNullable(open);
    }

    /** Answers the open request, if there is one. That may open another. */
    void answer(Instant wall) {
        SolveRequest request = open;
        open = null;
        if (request != null) {
            step(new Event.Received(
                    kinds.answer(
                            request.getSite(),
                            request.getDecisionId(),
                            requireNonNull(lastCase),
                            Attachments.byHash(hash -> requireNonNull(filesByHash.get(hash), hash))),
                    wall,
                    false));
        }
    }

    /** A site makes only so many requests in a cycle, so this ends. */
    void answerAll(Instant wall) {
        while (open != null) {
            answer(wall);
        }
    }
}
