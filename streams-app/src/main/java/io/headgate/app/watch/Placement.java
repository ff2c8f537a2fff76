package io.headgate.app.watch;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.feed.Screen;
import io.headgate.app.history.Importer.Content;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Text;
import io.headgate.solvers.Wording;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;

/** What a file's folders say of it: {@code [SITE/][readings|demand|prices/]FILE}, and the nearest options file. */
public record Placement(Screen screen, Optional<Content> content, Optional<Path> options) {
    public static final String OPTIONS_FILE = "import.options";

    static Placement of(Path root, Path file, Map<String, Screen> sites) {
        Path name = root.relativize(file);
        String first = name.getNameCount() > 1 ? Text.tidy(name.getName(0).toString()) : "";
        Screen named = sites.get(first);
        if (named != null) {
            return new Placement(named, contentAt(name, 1), optionsFor(root, file));
        }
        if (!first.isEmpty() && contentAt(name, 0).isEmpty()) {
            throw new BadInputException(
                    file.toString(),
                    "its folder " + quote(first) + " is not a site's id, nor readings, demand or prices.",
                    Wording.suggest(first, new TreeSet<>(sites.keySet())));
        }
        if (sites.size() != 1) {
            throw new BadInputException(
                    file.toString(),
                    "there are " + sites.size() + " sites, and nothing says which it is for.",
                    "Move it into a folder that has the site's id as its name.");
        }
        return new Placement(sites.values().iterator().next(), contentAt(name, 0), optionsFor(root, file));
    }

    private static Optional<Content> contentAt(Path name, int level) {
        return Stream.of(Content.READINGS, Content.DEMAND, Content.PRICES)
                .filter(content -> level < name.getNameCount() - 1
                        && content.name().equalsIgnoreCase(name.getName(level).toString()))
                .findFirst();
    }

    static Optional<Path> optionsFor(Path root, Path file) {
        return Stream.iterate(file.getParent(), folder -> folder != null && folder.startsWith(root), Path::getParent)
                .map(folder -> folder.resolve(OPTIONS_FILE))
                .filter(Files::exists)
                .findFirst();
    }
}
