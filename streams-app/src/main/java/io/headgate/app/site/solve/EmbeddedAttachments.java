package io.headgate.app.site.solve;

import io.headgate.app.input.Attachment;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.Node;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** The texts, by hash, that an exported case holds so that it can be solved alone. */
public final class EmbeddedAttachments {
    public static final String KEY = "attachments";

    /** How {@link WireFormat} ends a reference. Inside a string the quotes would be escaped. */
    private static final Pattern REFERENCE = Pattern.compile("\",\"sha256\":\"([0-9a-f]{64})\"}");

    private EmbeddedAttachments() {}

    /** Adds to a request's case the text of each file that it names. The rest stays as it is, to the last digit. */
    public static String embed(String caseText, UnaryOperator<String> textByHash) {
        Map<String, String> texts = new TreeMap<>();
        REFERENCE.matcher(caseText).results().forEach(found -> texts.computeIfAbsent(found.group(1), textByHash));
        return texts.isEmpty()
                ? caseText
                : caseText.substring(0, caseText.lastIndexOf('}')) + ",\"" + KEY + "\":" + WireFormat.text(texts) + "}";
    }

    /** Finds what the case embeds, and asks {@code others} for the rest. */
    public static Attachments of(Node caseFile, Attachments others) {
        Map<String, Node> embedded = caseFile.section(KEY).entries();
        Map<String, String> texts = new TreeMap<>();
        embedded.forEach((hash, text) -> {
            if (!Attachment.of(hash, text.verbatim()).sha256().equals(hash)) {
                throw text.fault(
                        "the text of an attachment does not have the hash under which it stands.",
                        "Export the case again. To try an edited file, take it out of \"attachments\", and give its"
                                + " path in place of its name and hash.");
            }
            texts.put(hash, text.verbatim());
        });
        Attachments own = Attachments.byHash(hash -> texts.getOrDefault(hash, ""));
        return place -> !place.isScalar()
                        && texts.containsKey(Attachment.Reference.read(place).sha256())
                ? own.get(place)
                : others.get(place);
    }
}
