package io.headgate.solvers.process;

/** The thesis's measures of work: IS, which leaves out probes, and IT, in which all units' problems count as one. */
final class Counts {
    int systemIterations;
    int optimisations;
}
