package io.headgate.app.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/**
 * A file that a site file names, such as a hydraulic model. It is known by the hash of its text, wherever it is kept.
 *
 * @param name as the site file gives it
 */
public record Attachment(String name, String sha256, String text) {
    /** How a request names it, in place of holding it. */
    public record Reference(String name, String sha256) {
        public static Reference read(Node place) {
            place.allow("name", "sha256");
            return new Reference(place.get("name").text(), place.get("sha256").text());
        }
    }

    public static Attachment of(String name, String text) {
        try {
            return new Attachment(
                    name,
                    HexFormat.of()
                            .formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8))),
                    text);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256.", e);
        }
    }

    public Reference reference() {
        return new Reference(name, sha256);
    }
}
