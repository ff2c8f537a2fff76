package io.headgate.solvers.internal.hydraulics;

/** What a control or a rule does. */
public record Action(int link, Position position) {}
