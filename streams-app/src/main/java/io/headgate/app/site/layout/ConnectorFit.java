package io.headgate.app.site.layout;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Text;
import io.headgate.schemas.LinkRole;
import io.headgate.schemas.LinkTag;
import io.headgate.solvers.Wording;
import java.util.Optional;

/** Whether a connector's tags, units and ranges are those of its site. */
public final class ConnectorFit {
    /** A sink's range may fall short of its actuator's by this share, as when a limit is copied in fewer digits. */
    private static final double ROUNDING = 1e-9;

    private ConnectorFit() {}

    /** Why no value can pass through this tag, with the remedy. */
    public static Optional<String> fault(SiteLayout site, LinkRole role, LinkTag tag) {
        return role == LinkRole.SINK ? sinkFault(site, tag) : sourceFault(site, tag);
    }

    private static Optional<String> sinkFault(SiteLayout site, LinkTag tag) {
        Optional<Actuator> actuator = actuatorOf(site, tag);
        if (actuator.isEmpty()) {
            return Optional.of("The site has no actuator " + quote(tag.getName()) + ". "
                    + Wording.suggest(
                            tag.getName(),
                            site.actuators().stream().map(Actuator::id).toList()));
        }
        return actuator.map(one -> one.units().unit())
                .filter(unit -> !unit.equals(tag.getUnit()))
                .map(unit -> "The set-points of " + quote(tag.getName()) + " are in " + quote(unit)
                        + ", and the sink expects " + quote(tag.getUnit())
                        + ". Give the site's unit, and a factor that converts it for the plant.");
    }

    private static Optional<String> sourceFault(SiteLayout site, LinkTag tag) {
        Optional<Sensor> sensor = site.allSensors().stream()
                .filter(one -> one.tag().equals(Text.tidy(tag.getName())))
                .findFirst();
        if (sensor.isEmpty()) {
            return Optional.of("The site has no tag " + quote(tag.getName()) + ". "
                    + Wording.suggest(
                            tag.getName(),
                            site.allSensors().stream().map(Sensor::tag).toList()));
        }
        return sensor.filter(one -> one.formOf(tag.getUnit()) == Sensor.Form.UNSUITABLE)
                .map(one -> "The tag " + quote(one.tag()) + " cannot be in " + quote(tag.getUnit()) + ". Give "
                        + one.units() + ".");
    }

    /** Says so if a sink would refuse some of the set-points that the site may give this tag. */
    public static Optional<String> narrowRange(SiteLayout site, LinkTag tag) {
        double least = requireNonNullElse(tag.getMin(), Double.NEGATIVE_INFINITY);
        double most = requireNonNullElse(tag.getMax(), Double.POSITIVE_INFINITY);
        return actuatorOf(site, tag)
                .filter(one -> least > one.min() + ROUNDING * Math.abs(one.min())
                        || (one.hasUpperLimit() && most < one.max() - ROUNDING * Math.abs(one.max())))
                .map(one -> "The site may set " + quote(one.id()) + " from " + one.range()
                        + ", and the sink writes only " + number(least) + " to " + number(most)
                        + ". Widen the sink's min and max, or narrow the site's limits.");
    }

    private static Optional<Actuator> actuatorOf(SiteLayout site, LinkTag tag) {
        return site.actuators().stream()
                .filter(one -> one.id().equals(tag.getName()))
                .findFirst();
    }
}
