package io.headgate.app.input;

import java.math.BigDecimal;
import java.math.MathContext;

/** A number as it is to be written in a site file or a message: in plain digits, whatever its size. */
public record Figure(BigDecimal value) {
    /** To the four significant figures that a meter can bear. */
    public static Figure of(double value) {
        return new Figure(new BigDecimal(value).round(new MathContext(4)).stripTrailingZeros());
    }

    @Override
    public String toString() {
        return value.toPlainString();
    }
}
