package io.headgate.app.input;

import io.headgate.solvers.Wording;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Finds the files that a site file or a case names. */
@FunctionalInterface
public interface Attachments {
    Attachments NONE = place -> {
        throw place.fault(
                "the file that this names did not come with the site.", "Send the site with: headgate site put FILE");
    };

    /**
     * Takes a path, or an {@link Attachment.Reference}.
     *
     * @throws BadInputException at that place, if there is no such file
     */
    Attachment get(Node place);

    /** Finds these files and no others. */
    static Attachments among(List<Attachment> files) {
        return place -> files.stream()
                .filter(file -> place.isScalar()
                        ? file.name().equals(place.text())
                        : file.sha256().equals(Attachment.Reference.read(place).sha256()))
                .findFirst()
                .orElseGet(() -> NONE.get(place));
    }

    /** Finds a reference's text by its hash, which it trusts. It finds no path. */
    static Attachments byHash(Function<String, String> texts) {
        return place -> {
            if (place.isScalar()) {
                return NONE.get(place);
            }
            Attachment.Reference wanted = Attachment.Reference.read(place);
            return new Attachment(wanted.name(), wanted.sha256(), texts.apply(wanted.sha256()));
        };
    }

    /** Finds a path's text, or a reference's by its name, and then checks a reference's hash. */
    static Attachments byName(BiFunction<Node, String, String> texts) {
        Map<String, Attachment> known = new ConcurrentHashMap<>();
        return place -> {
            String name = place.isScalar()
                    ? place.text()
                    : Attachment.Reference.read(place).name();
            Attachment file = known.computeIfAbsent(name, any -> Attachment.of(name, texts.apply(place, name)));
            if (!place.isScalar() && !file.reference().equals(Attachment.Reference.read(place))) {
                throw place.fault(
                        "the file " + Wording.quote(name) + " does not have the hash that is given here.",
                        "To use the file as it is now, give its path in place of the name and the hash.");
            }
            return file;
        };
    }
}
