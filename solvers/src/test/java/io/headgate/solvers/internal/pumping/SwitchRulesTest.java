package io.headgate.solvers.internal.pumping;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SwitchRulesTest {
    private static final int SLOTS = 9;

    private static SwitchRules randomRules(SplittableRandom random, boolean cyclic) {
        if (cyclic) {
            return new SwitchRules(random.nextInt(5), SLOTS, random.nextInt(5), random.nextInt(5), Optional.empty());
        }
        boolean running = random.nextBoolean();
        int lastSwitch = -random.nextInt(1, 6);
        int[] starts = IntStream.rangeClosed(-12, lastSwitch)
                .filter(slot -> slot == lastSwitch ? running : slot % 2 == 0 && random.nextInt(3) == 0)
                .toArray();
        int held = random.nextBoolean() ? 0 : random.nextInt(SLOTS + 1);
        return new SwitchRules(
                random.nextInt(5),
                random.nextInt(3, 14),
                random.nextInt(5),
                random.nextInt(5),
                Optional.of(new SwitchRules.Past(
                        running, starts, lastSwitch, held, random.nextBoolean(), BitSet.valueOf(new long[] {
                            random.nextBoolean() ? 0 : random.nextInt(1 << SLOTS) & random.nextInt(1 << SLOTS)
                        }))));
    }

    private static void forEveryPattern(boolean cyclic, BiConsumer<SwitchRules, BitSet> check) {
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0; round < 80; round++) {
            SwitchRules rules = randomRules(random, cyclic);
            for (long bits = 0; bits < 1 << SLOTS; bits++) {
                check.accept(rules, BitSet.valueOf(new long[] {bits}));
            }
        }
    }

    private static int[] switches(SwitchRules rules, BitSet on) {
        boolean before = rules.past().map(SwitchRules.Past::running).orElse(on.get(SLOTS - 1));
        return IntStream.range(0, SLOTS)
                .filter(slot -> on.get(slot) != (slot == 0 ? before : on.get(slot - 1)))
                .toArray();
    }

    private static boolean keepsRoundTheClock(SwitchRules rules, BitSet on) {
        int[] switches = switches(rules, on);
        boolean kept = switches.length / 2 <= rules.maxStarts();
        for (int slot : switches) {
            for (int later = 0; later < (on.get(slot) ? rules.minRunSlots() : rules.minRestSlots()); later++) {
                kept &= on.get((slot + later) % SLOTS) == on.get(slot);
            }
        }
        return kept;
    }

    private static boolean keepsAfter(SwitchRules.Past past, SwitchRules rules, BitSet on) {
        boolean kept = IntStream.range(0, past.heldSlots()).allMatch(slot -> on.get(slot) == past.heldOn());
        kept &= IntStream.range(past.heldSlots(), SLOTS)
                .noneMatch(slot -> on.get(slot) && past.barred().get(slot));
        List<Integer> starts =
                new ArrayList<>(Arrays.stream(past.starts()).boxed().toList());
        int last = past.lastSwitch();
        for (int slot : switches(rules, on)) {
            if (on.get(slot)) {
                starts.add(slot);
            }
            long inDay = starts.stream()
                    .filter(start -> slot - start < rules.daySlots())
                    .count();
            kept &= slot < past.heldSlots()
                    || (on.get(slot)
                            ? slot - last >= rules.minRestSlots() && inDay <= rules.maxStarts()
                            : slot - last >= rules.minRunSlots()
                                    || (last < past.heldSlots() && past.barred().get(slot)));
            last = slot;
        }
        return kept;
    }

    private static boolean keeps(SwitchRules rules, BitSet on) {
        return rules.past().map(past -> keepsAfter(past, rules, on)).orElseGet(() -> keepsRoundTheClock(rules, on));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theRulesAgreeWithACountSlotBySlot(boolean cyclic) {
        forEveryPattern(cyclic, (rules, on) -> {
            assertThat(rules.allow(on, SLOTS)).as("%s under %s", on, rules).isEqualTo(keeps(rules, on));
            assertThat(rules.starts(on, SLOTS))
                    .isEqualTo(
                            Arrays.stream(switches(rules, on)).filter(on::get).count());
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void mendingEndsWithinTheRulesAndLeavesAloneWhatKeepsThem(boolean cyclic) {
        forEveryPattern(cyclic, (rules, on) -> {
            BitSet mended = (BitSet) on.clone();
            rules.mend(mended, SLOTS);
            assertThat(keeps(rules, mended))
                    .as("%s from %s under %s", mended, on, rules)
                    .isTrue();
            assertThat(mended.length()).isLessThanOrEqualTo(SLOTS);
            assertThat(mended.equals(on)).isEqualTo(keeps(rules, on));
        });
    }
}
