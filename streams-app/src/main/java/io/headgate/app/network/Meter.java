package io.headgate.app.network;

import io.headgate.app.site.layout.Sensor;
import io.headgate.app.tariff.Account;
import io.headgate.app.tariff.Load;
import io.headgate.app.tariff.StatedUse;
import io.headgate.app.tariff.Tariff;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * An electricity meter, and what is behind it.
 *
 * @param links the ids of its pumps
 * @param power the meter's own reading of all that it draws
 */
record Meter(
        String id,
        String tariffName,
        Tariff tariff,
        List<String> links,
        SideLoad otherLoad,
        SideLoad solar,
        Optional<Sensor> power,
        OptionalDouble maxKilowatts,
        StatedUse stated) {
    /** The meter that links share if the file lists none for them. It has its tariff's name. */
    static Meter implied(String tariffName, Tariff tariff, List<String> links) {
        return new Meter(
                tariffName,
                tariffName,
                tariff,
                links,
                SideLoad.NONE,
                SideLoad.NONE,
                Optional.empty(),
                OptionalDouble.empty(),
                StatedUse.NONE);
    }

    /** Whether its bill is just its pumps' energy at a price. */
    boolean isPlain() {
        return otherLoad.isAbsent()
                && solar.isAbsent()
                && power.isEmpty()
                && tariff.chargesBeyondPrice().isEmpty();
    }

    Stream<Sensor> sensors() {
        return Stream.of(power, otherLoad.sensor(), solar.sensor()).flatMap(Optional::stream);
    }

    Account account() {
        return new Account(tariff, stated);
    }

    /** The other load less the solar power, given each tag's mean in MW or NaN. */
    Load other(Instant from, Instant to, ToDoubleFunction<Sensor> megawatts) {
        return otherLoad
                .over(from, to, megawatts)
                .plus(solar.over(from, to, megawatts).times(-1));
    }

    /** All that it draws. A link that is not given draws nothing. A plain meter is billed on its mean. */
    Load load(Map<String, Load> byLink, Load other) {
        Load sum = links.stream().filter(byLink::containsKey).map(byLink::get).reduce(other, Load::plus);
        return isPlain() ? Load.steady(sum.from(), sum.to(), sum.meanKilowatts()) : sum;
    }
}
