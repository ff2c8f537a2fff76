package io.headgate.app.recording;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Wildcards;
import io.headgate.app.signal.Sort;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** What {@code --signal} says of some series: each option is a sort, or {@code PATTERN=SORT}, where a star is any text. */
public final class StatedSorts {
    public static final StatedSorts NONE = new StatedSorts(List.of());

    private final List<Statement> statements;

    private record Statement(String option, Optional<Pattern> names, Sort sort) {
        boolean covers(String name) {
            return names.map(pattern -> pattern.matcher(name).matches()).orElse(true);
        }
    }

    public StatedSorts(List<String> options) {
        statements = options.stream()
                .map(StatedSorts::parse)
                .sorted(Comparator.comparing(one -> one.names.isEmpty()))
                .toList();
    }

    private static Statement parse(String option) {
        int mark = option.lastIndexOf('=');
        String keyword = option.substring(mark + 1).strip().toLowerCase(Locale.ROOT);
        Sort sort = Sort.byKeyword().get(keyword);
        if (sort == null) {
            throw new BadInputException(
                    "--signal",
                    quote(keyword) + " is not a sort of signal.",
                    "Use one of: " + String.join(", ", Sort.byKeyword().keySet()) + ".");
        }
        return new Statement(
                option, mark < 0 ? Optional.empty() : Optional.of(Wildcards.pattern(option.substring(0, mark))), sort);
    }

    Optional<Sort> of(String series) {
        return statements.stream()
                .filter(one -> one.covers(series))
                .map(Statement::sort)
                .findFirst();
    }

    void requireAllUsed(List<String> flows) {
        statements.stream()
                .filter(one -> flows.stream().noneMatch(one::covers))
                .findFirst()
                .ifPresent(unused -> {
                    throw new BadInputException(
                            "--signal",
                            quote(unused.option) + " applies to no flow or power that the site uses.",
                            "Check the pattern, or leave the option out.");
                });
    }
}
