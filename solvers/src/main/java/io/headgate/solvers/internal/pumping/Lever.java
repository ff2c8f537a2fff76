package io.headgate.solvers.internal.pumping;

import java.util.List;
import java.util.stream.IntStream;

/**
 * One thing that a schedule switches on and off. A second lever of the same pump does not switch it: while it is on, it
 * adds its setting to the pump's speed.
 *
 * @param setting what the link is given when it is on; NaN runs a pump at full speed, and opens a valve wide
 * @param followers the links that switch with it
 * @param startCost what each start is taken to cost in wear
 */
public record Lever(int link, double setting, List<Follower> followers, SwitchRules rules, double startCost) {
    /** A pump's valve opens with it, and its bypass is {@code opposite}. */
    public record Follower(int link, double setting, boolean opposite) {}

    public IntStream links() {
        return links(link, followers);
    }

    static IntStream links(int link, List<Follower> followers) {
        return IntStream.concat(IntStream.of(link), followers.stream().mapToInt(Follower::link));
    }
}
