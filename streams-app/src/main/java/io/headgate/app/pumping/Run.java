package io.headgate.app.pumping;

/** A time for which something is on, in minutes from the start of a plan. */
public record Run(int from, int to) {}
