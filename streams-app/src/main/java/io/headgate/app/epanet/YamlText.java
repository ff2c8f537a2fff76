package io.headgate.app.epanet;

import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigDecimal;
import java.math.MathContext;

/** Numbers, names and comments as a site file has them. */
final class YamlText {
    private YamlText() {}

    static double rounded(double value) {
        return Double.parseDouble(plain(value));
    }

    static String plain(double value) {
        return new BigDecimal(value)
                .round(new MathContext(6))
                .stripTrailingZeros()
                .toPlainString();
    }

    static String name(String id) {
        return id.matches("[A-Za-z][\\w.-]*") ? id : new TextNode(id).toString();
    }

    static String comment(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?");
    }
}
