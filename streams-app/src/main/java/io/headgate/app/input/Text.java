package io.headgate.app.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.HexFormat;
import java.util.zip.GZIPInputStream;

/** The one place where bytes become text. */
public final class Text {
    /** What a byte becomes if it is not valid in the encoding. Readers refuse it wherever the text matters. */
    public static final char UNDECODABLE = '\uFFFD';

    private Text() {}

    /** Unpacks gzip, and follows a byte-order mark or the zero bytes of UTF-16. Anything else is {@code usual}. */
    public static Reader reader(InputStream bytes, Charset usual) throws IOException {
        InputStream in = new BufferedInputStream(bytes);
        if (start(in).startsWith("1f8b")) {
            in = new BufferedInputStream(new GZIPInputStream(in));
        }
        String start = start(in);
        Charset charset = usual;
        if (start.equals("fffe0000") || start.equals("0000feff")) {
            charset = Charset.forName("UTF-32");
        } else if (start.startsWith("fffe") || start.matches("..00..00")) {
            charset = StandardCharsets.UTF_16LE;
        } else if (start.startsWith("feff") || start.matches("00..00..")) {
            charset = StandardCharsets.UTF_16BE;
        } else if (start.startsWith("efbbbf")) {
            charset = UTF_8;
        }
        BufferedReader reader = new BufferedReader(new InputStreamReader(in, charset));
        reader.mark(1);
        if (reader.read() != '\uFEFF') {
            reader.reset();
        }
        return reader;
    }

    private static String start(InputStream in) throws IOException {
        in.mark(4);
        byte[] first = in.readNBytes(4);
        in.reset();
        return HexFormat.of().formatHex(first);
    }

    public static String read(Path file, int maxCharacters) {
        return read(file, UTF_8, maxCharacters);
    }

    public static String read(Path file, Charset usual, int maxCharacters) {
        try (InputStream in = Files.newInputStream(file)) {
            return read(file.toString(), reader(in, usual), maxCharacters);
        } catch (IOException e) {
            throw BadInputException.unreadable(file, e);
        }
    }

    /** Stops at the limit, so that a small archive of a huge text costs nothing. */
    public static String read(String name, InputStream in, int maxCharacters) throws IOException {
        return read(name, reader(in, UTF_8), maxCharacters);
    }

    static String read(String name, Reader reader, int maxCharacters) throws IOException {
        StringBuilder text = new StringBuilder();
        char[] buffer = new char[1 << 14];
        for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
            if (text.length() + count > maxCharacters) {
                throw tooLong(name, maxCharacters);
            }
            text.append(buffer, 0, count);
        }
        return text.toString();
    }

    public static BadInputException tooLong(String name, int maxCharacters) {
        return new BadInputException(
                name,
                "the text is longer than the limit of " + maxCharacters + " characters.",
                "Check that it is the right file, or make it smaller.");
    }

    /** A name or value as it is compared: without spaces of any kind around it, and with its accents composed. */
    public static String tidy(String text) {
        int from = 0;
        int to = text.length();
        while (from < to && isBlank(text.charAt(from))) {
            from++;
        }
        while (to > from && isBlank(text.charAt(to - 1))) {
            to--;
        }
        String stripped = text.substring(from, to);
        return isAscii(stripped) ? stripped : Normalizer.normalize(stripped, Normalizer.Form.NFC);
    }

    private static boolean isAscii(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 0x80) {
                return false;
            }
        }
        return true;
    }

    private static boolean isBlank(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\u200B' || c == '\uFEFF';
    }
}
