package io.headgate.app.released;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * One part of what programs can rely on, as subjects and facts about them. As text, each subject has a line, and its
 * facts are indented below it.
 *
 * <p>A fact may be added but never lost. A requirement is the other way round: a released subject may lose one, but
 * never gain one.
 */
final class Listing {
    private static final String REQUIRES = "requires ";
    private static final String INDENT = "  ";

    private final Map<String, Set<String>> factsBySubject = new TreeMap<>();

    static Listing parse(String text) {
        Listing listing = new Listing();
        String subject = "";
        for (String line : text.lines().toList()) {
            if (line.startsWith(INDENT)) {
                listing.add(subject, line.strip());
            } else {
                subject = line;
                listing.add(subject);
            }
        }
        return listing;
    }

    void add(String subject, String... facts) {
        factsBySubject.computeIfAbsent(subject, any -> new TreeSet<>()).addAll(List.of(facts));
    }

    void require(String subject, String what) {
        add(subject, REQUIRES + what);
    }

    Set<String> subjects() {
        return factsBySubject.keySet();
    }

    /** Each way in which this listing breaks a program that was written against the released one. */
    List<String> breaksOf(Listing released) {
        List<String> breaks = new ArrayList<>();
        released.factsBySubject.forEach((subject, releasedFacts) -> {
            Set<String> facts = factsBySubject.get(subject);
            if (facts == null) {
                breaks.add(subject + " is gone");
                return;
            }
            releasedFacts.stream()
                    .filter(fact -> !fact.startsWith(REQUIRES) && !facts.contains(fact))
                    .forEach(fact -> breaks.add(subject + " has lost or changed: " + fact));
            facts.stream()
                    .filter(fact -> fact.startsWith(REQUIRES) && !releasedFacts.contains(fact))
                    .forEach(fact -> breaks.add(subject + " now " + fact));
        });
        return breaks;
    }

    String text() {
        return factsBySubject.entrySet().stream()
                .map(subject -> subject.getKey() + "\n"
                        + subject.getValue().stream()
                                .map(fact -> INDENT + fact + "\n")
                                .collect(Collectors.joining()))
                .collect(Collectors.joining());
    }
}
