package io.headgate.app.site.solve;

import io.headgate.app.input.Attachments;
import io.headgate.app.input.Node;
import java.util.Map;

/**
 * How to run a solve.
 *
 * @param overrides keys of the site's {@code solver} section, from the command line
 */
public record SolveOptions(Map<String, String> overrides, int threads, boolean plainJava, Attachments attachments) {
    public SolveOptions(Map<String, String> overrides, int threads, boolean plainJava) {
        this(overrides, threads, plainJava, Attachments.NONE);
    }

    /** The site's {@code solver} section, with the overrides in place. */
    public Node solver(Node site) {
        return site.section("solver").overriddenBy(overrides);
    }
}
