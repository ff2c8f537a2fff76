package io.headgate.app.pumping;

import java.util.Map;

/**
 * How the plant differs from its model. Each figure multiplies the model's, and one that is absent is 1.
 *
 * @param friction of every pipe's loss of head
 * @param vigour by asset: of a pump's speed
 * @param power by asset: of a pump's power
 */
public record Corrections(double friction, Map<String, Double> vigour, Map<String, Double> power) {
    public double powerOf(String asset) {
        return power.getOrDefault(asset, 1.0);
    }
}
