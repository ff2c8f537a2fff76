package io.headgate.solvers.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.numerics.Dense;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulaTest {
    private static final Map<String, Integer> NAMES = new TreeMap<>(Map.of("x", 0, "dose", 1));

    @ParameterizedTest
    @CsvSource({
        "1 + 2*3, 7",
        "-x^2, -4",
        "2^3^2, 512",
        "2**-1, 0.5",
        "8/x/2, 2",
        "1 - x - 3, -4",
        "1.5e1 × .2 − x, 1",
        "ln(exp(dose)), 3",
        "(-x)^2, 4"
    })
    void operatorsBindAsOnPaper(String text, double value) {
        assertThat(parse(text).at(new double[] {2, 3})).isCloseTo(value, within(1e-12));
    }

    @Test
    void gradientsOfRandomFormulasMatchFiniteDifferences() {
        Random random = new Random(1);
        for (int trial = 0; trial < 500; trial++) {
            Formula formula = parse(randomFormula(random, 3));
            double[] at = {0.5 + random.nextDouble(), 0.5 + random.nextDouble()};
            for (int i = 0; i < 2; i++) {
                int[] axis = {i};
                double slope = (formula.at(Dense.with(at, axis, new double[] {at[i] + 1e-6}))
                                - formula.at(Dense.with(at, axis, new double[] {at[i] - 1e-6})))
                        / 2e-6;
                assertThat(formula.gradient(at)[i])
                        .as(formula.toString())
                        .isCloseTo(slope, within(1e-5 * (1 + Math.abs(slope) + Math.abs(formula.at(at)))));
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2*x + dsoe     | 7 | Did you mean "dose"?
            2x             | 2 | products with *
            2*(x + 1       | 9 | Close each bracket
            x +            | 4 | Complete the formula
            log(x)         | 1 | ln, log10
            0,5*x          | 2 | decimals with a point
            System.exit(0) | 1 | no variable "System"
            """)
    void aFaultPointsAtItsColumn(String text, int column, String remedy) {
        assertThatThrownBy(() -> parse(text))
                .hasMessageStartingWith("at column " + column + " of")
                .hasMessageContaining(remedy);
    }

    @Test
    void damagedAndBottomlessFormulasGiveOnlyClearErrors() {
        Random random = new Random(2);
        int refused = 0;
        for (int trial = 0; trial < 5_000; trial++) {
            StringBuilder text = new StringBuilder(randomFormula(random, 2));
            text.setCharAt(random.nextInt(text.length()), "()*^-. e1=<".charAt(random.nextInt(11)));
            try {
                parse(text.toString());
            } catch (InvalidModelException e) {
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(2_500);
        assertThatThrownBy(() -> parse("(".repeat(1_000))).hasMessageContaining("nested");
        assertThatThrownBy(() -> parse("-".repeat(1_000))).hasMessageContaining("nested");
        assertThatThrownBy(() -> parse("x+".repeat(2_000))).hasMessageContaining("characters");
    }

    private static String randomFormula(Random random, int depth) {
        if (depth == 0) {
            return List.of("x", "dose", "1.5").get(random.nextInt(3));
        }
        String form = List.of(
                        "(A + B)",
                        "(A - B)",
                        "A*B",
                        "A/(1 + (B)^2)",
                        "(1 + (A)^2)^tanh(B)",
                        "exp(sin(A))",
                        "cos(A)",
                        "ln(2 + sin(A))",
                        "log10(2 + cos(A))",
                        "sqrt(1 + (A)^2)",
                        "-A")
                .get(random.nextInt(11));
        return form.replace("A", randomFormula(random, depth - 1)).replace("B", randomFormula(random, depth - 1));
    }

    private static Formula parse(String text) {
        return new FormulaParser("cost", text, NAMES).expression();
    }
}
