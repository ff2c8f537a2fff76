package io.headgate.app.stream;

import io.headgate.schemas.SolveRequest;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Cuts a request into records that a broker with default settings takes, and joins them again. */
final class RequestParts {
    private static final int PART_BYTES = 500_000;
    private static final int MAX_PARTS = 64;

    private final List<SolveRequest> parts = new ArrayList<>();

    static List<SolveRequest> split(SolveRequest whole) {
        ByteBuffer content = whole.getContent();
        int count = Math.max(1, (content.remaining() + PART_BYTES - 1) / PART_BYTES);
        return IntStream.range(0, count)
                .mapToObj(part -> new SolveRequest(
                        whole.getSite(),
                        whole.getDecisionId(),
                        whole.getDeadline(),
                        part,
                        count,
                        content.slice(
                                content.position() + part * PART_BYTES,
                                Math.min(PART_BYTES, content.remaining() - part * PART_BYTES))))
                .toList();
    }

    /** Returns false if this is not the next part of the request. */
    boolean add(SolveRequest part) {
        boolean fits = part.getPart() == parts.size()
                && part.getParts() <= MAX_PARTS
                && (parts.isEmpty() || part.getDecisionId() == parts.get(0).getDecisionId());
        return fits && parts.add(part);
    }

    boolean isComplete() {
        return !parts.isEmpty() && parts.size() >= parts.get(0).getParts();
    }

    ByteBuffer content() {
        ByteBuffer whole = ByteBuffer.allocate(
                parts.stream().mapToInt(part -> part.getContent().remaining()).sum());
        parts.forEach(part -> whole.put(part.getContent().duplicate()));
        return whole.flip();
    }
}
