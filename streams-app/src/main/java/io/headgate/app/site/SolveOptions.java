package io.headgate.app.site;

import org.jspecify.annotations.Nullable;

/** Settings from the command line. Those that are null come from the case, or from the method's defaults. */
public record SolveOptions(
        @Nullable String method,
        @Nullable Double tolerance,
        @Nullable Integer maxIterations,
        int threads,
        boolean plainJava) {}
