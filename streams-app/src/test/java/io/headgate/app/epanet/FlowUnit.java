package io.headgate.app.epanet;

import java.util.List;

/** One of EPANET's units of flow, with its rough size. */
record FlowUnit(String name, double litresASecond, boolean metric) {
    static final List<FlowUnit> ALL = List.of(
            new FlowUnit("CFS", 28.32, false),
            new FlowUnit("GPM", 0.0631, false),
            new FlowUnit("MGD", 43.8, false),
            new FlowUnit("IMGD", 52.6, false),
            new FlowUnit("AFD", 14.3, false),
            new FlowUnit("LPS", 1, true),
            new FlowUnit("LPM", 1 / 60.0, true),
            new FlowUnit("MLD", 11.6, true),
            new FlowUnit("CMH", 1 / 3.6, true),
            new FlowUnit("CMD", 1 / 86.4, true),
            new FlowUnit("CMS", 1_000, true));
}
