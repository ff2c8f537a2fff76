package io.headgate.app.site;

import io.headgate.app.input.Attachments;
import io.headgate.app.input.Node;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.SolveOptions;

/** One kind of site. A new kind implements this in a package of its own, and adds one line to {@code Kinds}. */
public interface SiteKind {
    /** The value of {@code kind} in a site file. */
    String name();

    /** Reads a site file, or throws {@link io.headgate.app.input.BadInputException}. */
    Site read(Node site);

    /** Reads a site file that may name other files. */
    default Site read(Node site, Attachments attachments) {
        return read(site);
    }

    /**
     * Solves a case, for the command line or a worker. The answer depends on the case and the options alone, unless the
     * case sets a time limit.
     *
     * @throws io.headgate.app.input.BadInputException with the line, the cause and the remedy, if the case is wrong
     */
    Answer solve(Node caseFile, SolveOptions options);
}
