package io.headgate.app.site.measure;

import io.headgate.app.signal.Integral;
import io.headgate.app.signal.Point;
import io.headgate.app.site.layout.Sensor;
import java.time.Instant;
import java.util.Optional;

/** What a site's instruments showed over one cycle, live or in a history. */
public interface Measurements {
    /** When the cycle ends. */
    Instant end();

    /** Whether the sensor has readings at all, in this cycle or another. */
    boolean has(Sensor sensor);

    /** The integral of a flow or a power over the cycle. It is empty if that is not known. */
    Integral integral(Sensor sensor);

    /** A reading of a level or a volume from within the cycle, as near to its end as there is one. */
    Optional<Point> nearEnd(Sensor sensor);
}
