package io.headgate.app.site;

import io.headgate.app.input.Attachments;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.site.layout.WeatherTags;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.CaseBytes;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.solve.EmbeddedAttachments;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveResult;
import io.headgate.schemas.SolveStatus;
import io.headgate.solvers.Wording;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** The kinds that a program knows, chosen between by a document's {@code kind}. */
public final class SiteKinds {
    private final Map<String, SiteKind> byName = new TreeMap<>();

    public SiteKinds(SiteKind... kinds) {
        for (SiteKind kind : kinds) {
            byName.put(kind.name(), kind);
        }
    }

    /** These kinds and one more. */
    public SiteKinds with(SiteKind kind) {
        return new SiteKinds(
                Stream.concat(byName.values().stream(), Stream.of(kind)).toArray(SiteKind[]::new));
    }

    public List<String> names() {
        return List.copyOf(byName.keySet());
    }

    /** Reads a site file, or the site of a case file. */
    public Site read(String source, String text) {
        return read(source, text, Attachments.NONE);
    }

    /** Reads a site file that may name other files. */
    public Site read(String source, String text, Attachments attachments) {
        if (text.length() > Documents.MAX_SITE_CHARACTERS) {
            throw Text.tooLong(source, Documents.MAX_SITE_CHARACTERS);
        }
        Node document = Documents.parse(source, text);
        Node site = document.find("site").orElse(document);
        Site read = kindOf(site).read(site, EmbeddedAttachments.of(document, attachments));
        site.section("tariffs").allow(read.tariffs());
        WeatherTags.requireUnshared(read, site.section("forecaster"));
        return read;
    }

    /** Reads a site that came as a record, with the files that the record carries. */
    public Site read(String source, SiteDefinition definition) {
        return read(source, definition.getText(), SiteDefinitions.attachments(definition));
    }

    public Answer solve(Node caseFile, SolveOptions options) {
        if (caseFile.find("kind").isPresent()) {
            throw caseFile.fault(
                    "this is a site file, not a case.",
                    "Put it under \"site\", and what is known now under \"inputs\".");
        }
        caseFile.allow("site", "inputs", "reference", EmbeddedAttachments.KEY);
        Attachments attachments = EmbeddedAttachments.of(caseFile, options.attachments());
        return kindOf(caseFile.get("site"))
                .solve(
                        caseFile,
                        new SolveOptions(options.overrides(), options.threads(), options.plainJava(), attachments));
    }

    /** Solves a request that names no file. */
    public SolveResult answer(String site, long decisionId, ByteBuffer content, int threads) {
        return answer(site, decisionId, content, threads, Attachments.NONE);
    }

    /** Solves a request's content. Whatever goes wrong becomes a result that says so. */
    public SolveResult answer(String site, long decisionId, ByteBuffer content, int threads, Attachments attachments) {
        return answer(site, decisionId, name -> CaseBytes.unpack(name, content), threads, attachments);
    }

    /** Solves a case that was never packed, on one thread, to the result that a worker would give. */
    public SolveResult answer(String site, long decisionId, CaseFile caseFile, Attachments attachments) {
        return answer(site, decisionId, name -> WireFormat.read(name, caseFile), 1, attachments);
    }

    private SolveResult answer(
            String site, long decisionId, Function<String, Node> caseByName, int threads, Attachments attachments) {
        try {
            return solve(
                            caseByName.apply("request " + decisionId),
                            new SolveOptions(Map.of(), threads, false, attachments))
                    .toResult(site, decisionId);
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError | AssertionError | LinkageError e) {
            String where = Stream.of(e.getStackTrace())
                    .filter(frame -> frame.getClassName().startsWith("io.headgate"))
                    .findFirst()
                    .map(frame -> " (" + frame.getFileName() + ":" + frame.getLineNumber() + ")")
                    .orElse("");
            return new SolveResult(
                    site, decisionId, SolveStatus.FAILED, e + where, null, null, 0, 0.0, List.of(), "{}");
        }
    }

    private SiteKind kindOf(Node site) {
        if (site.find("kind").isEmpty()) {
            site.entries().forEach((key, value) -> {
                if (value.isScalar() && byName.containsKey(value.text()) && !key.equals("id")) {
                    throw value.fault("unknown key " + Wording.quote(key) + ".", "Did you mean \"kind\"?");
                }
            });
        }
        return site.get("kind").choice(byName);
    }
}
