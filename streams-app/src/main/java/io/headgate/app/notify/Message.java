package io.headgate.app.notify;

import io.headgate.app.kafka.Json;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The body of one request: the alerts as they are for programs, and a summary of them for chat tools. */
final class Message {
    private static final int MOST_LINES = 10;
    private static final int LONGEST_LINE = 350;

    /** Line breaks, control codes, marks that reverse the direction of text, and halves of characters. */
    private static final Pattern UNSEEN = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]+");

    /** What starts a mention, a link, a tag, an emoji or emphasis. An underscore inside a word starts nothing. */
    private static final Pattern MARKUP =
            Pattern.compile("[<>&@#*~`|\\[\\]\\\\]|(?<![\\p{L}\\p{N}])_|_(?![\\p{L}\\p{N}])"
                    + "|:(?=//|[\\w+-]*[a-zA-Z+][\\w+-]*:)|(?<=(?i:www))\\.");

    /** From an ASCII character to its full-width form, which looks alike and means nothing to a chat tool. */
    private static final int TO_FULL_WIDTH = 0xFEE0;

    private Message() {}

    /** {@code waiting} is the number of alerts that are left for later messages. */
    static String json(List<Alert> alerts, int waiting) {
        Map<String, Object> body = new LinkedHashMap<>();
        body.put("text", text(alerts, waiting));
        body.put("alerts", alerts);
        body.put("waiting", waiting);
        return Json.text(body);
    }

    private static String text(List<Alert> alerts, int waiting) {
        long cleared = alerts.stream()
                .filter(alert -> alert.getState() == AlertState.CLEARED)
                .count();
        List<String> lines = new ArrayList<>();
        lines.add("Headgate: " + (alerts.size() - cleared) + " critical, " + cleared + " cleared.");
        alerts.stream().limit(MOST_LINES).map(Message::line).forEach(lines::add);
        int unlisted = Math.max(0, alerts.size() - MOST_LINES);
        if (unlisted > 0) {
            lines.add("And " + unlisted + " more. The console lists what is still raised.");
        }
        if (waiting > 0) {
            lines.add("Another " + waiting + " will follow.");
        }
        return String.join("\n", lines);
    }

    private static String line(Alert alert) {
        String what = alert.getSite() + ", " + alert.getCode()
                + (alert.getSubject().isEmpty() ? "" : " (" + alert.getSubject() + ")");
        String line = alert.getState() == AlertState.CLEARED
                ? "CLEARED " + what
                : "CRITICAL " + what + ": " + alert.getMessage();
        return inert(line.length() <= LONGEST_LINE ? line : line.substring(0, LONGEST_LINE - 3) + "...");
    }

    /** Each chat tool has its own escapes, so the characters themselves are replaced. */
    private static String inert(String text) {
        return MARKUP.matcher(UNSEEN.matcher(text).replaceAll(" "))
                .replaceAll(match -> Character.toString(match.group().charAt(0) + TO_FULL_WIDTH));
    }
}
