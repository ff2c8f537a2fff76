package io.headgate.app.network;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.input.Attachment;
import io.headgate.app.pumping.PlanInputs;
import io.headgate.app.pumping.PlanSettings;
import io.headgate.app.site.solve.CaseFile;

/** The case of a network that has a hydraulic model: the flow model's case, with one more key in each of its halves. */
record HydraulicCase(Model site, Inputs inputs) implements CaseFile {
    static final String KEY = "hydraulics";

    record Model(@JsonUnwrapped NetworkCase.Model flows, Hydraulics hydraulics) {}

    record Hydraulics(Attachment.Reference model, PlanSettings planning) {}

    record Inputs(@JsonUnwrapped NetworkCase.Inputs flows, PlanInputs hydraulics) {}
}
