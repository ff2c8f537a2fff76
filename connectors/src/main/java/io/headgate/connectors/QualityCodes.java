package io.headgate.connectors;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.schemas.Quality;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** What a quality that is a number means. The same 0 is bad in OPC DA and good in OPC UA, so it is never guessed. */
enum QualityCodes {
    OPC_DA,
    OPC_UA,
    ZERO_IS_GOOD,
    ONE_IS_GOOD;

    /** The values of {@code quality.codes}, with the default first. */
    static String[] names() {
        return Arrays.stream(values()).map(QualityCodes::setting).toArray(String[]::new);
    }

    static QualityCodes named(String setting) {
        return values()[List.of(names()).indexOf(setting)];
    }

    private String setting() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** A message that states no quality is good, and one that states an unknown quality is bad. */
    Quality read(JsonNode quality) {
        String word = quality.asText().toLowerCase(Locale.ROOT);
        if (isCode(quality)) {
            return read(Long.parseLong(word));
        }
        if (quality.isMissingNode() || word.startsWith("good") || word.equals("ok") || word.equals("true")) {
            return Quality.GOOD;
        }
        return word.startsWith("uncertain") || word.equals("questionable") ? Quality.UNCERTAIN : Quality.BAD;
    }

    Quality read(long code) {
        return switch (this) {
            case OPC_DA -> code >> 6 == 3 ? Quality.GOOD : code >> 6 == 1 ? Quality.UNCERTAIN : Quality.BAD;
            case OPC_UA -> code >> 30 == 0 ? Quality.GOOD : code >> 30 == 1 ? Quality.UNCERTAIN : Quality.BAD;
            case ZERO_IS_GOOD -> code == 0 ? Quality.GOOD : Quality.BAD;
            case ONE_IS_GOOD -> code == 1 ? Quality.GOOD : Quality.BAD;
        };
    }

    /** What to do about a quality that is not good. */
    String remedy(JsonNode quality) {
        return isCode(quality)
                ? "Check the instrument. If this code means good, change quality.codes from " + setting()
                        + " to the device's convention: " + String.join(", ", names()) + "."
                : "Check the instrument.";
    }

    private static boolean isCode(JsonNode quality) {
        return quality.asText().matches("-?\\d{1,10}");
    }
}
