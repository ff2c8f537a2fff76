package io.headgate.app.flows;

/** A link carries this flow, in m³/h, between two minutes from the start of a plan. */
public record Run(int from, int to, double flow) {}
