package io.headgate.app.reservoirs;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.stored.CascadeExpectation;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plans written by hand, for a lake with 2 of room that spills into an empty pond. A flood comes in the last step. */
class SpillCheckTest {
    private static final String SITE = """
            id: dams
            kind: reservoirs
            stepMinutes: 60
            horizonSteps: 3
            reservoirs:
              - {id: lake, maxVolume: 10}
              - {id: pond, maxVolume: 5, levelCurve: [[10, 0], [15, 5]]}
            releases:
              - {id: spill, from: lake, to: pond, %s}
              - {id: mill, from: pond, powerLinear: 1, %s}
              - {id: weir, from: pond}
            """;

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            with room             | min: 0       | min: 0 | 0 | 0,0,1 | 0,0,0 | 0,0,0 | has room to keep some
            through two dams      | min: 0       | min: 0 | 0 | 1,0,0 | 0,0,0 | 1,0,0 | "spill" at step 0
            at the brim           | min: 0       | min: 0 | 5 | 0,0,3 | 0,0,0 | 0,0,0 |
            more than the flood   | min: 0       | min: 0 | 5 | 0,0,4 | 0,0,0 | 0,0,0 | needless
            too early             | min: 0       | min: 0 | 5 | 3,0,0 | 0,0,0 | 0,0,0 | until later
            ahead of a flood      | max: 1       | min: 0 | 5 | 1,1,1 | 0,0,0 | 0,0,0 |
            ramping up to a flood | maxRampUp: 1 | min: 0 | 5 | 0,1,2 | 0,0,0 | 0,0,0 |
            faster than its ramp  | maxRampUp: 1 | min: 0 | 5 | 0,0,3 | 0,0,0 | 0,0,0 | the ramp of "spill"
            for a minimum flow    | min: 1       | min: 0 | 0 | 1,1,1 | 0,0,0 | 0,0,0 |
            for the plant below   | min: 0       | min: 0 | 0 | 1,0,2 | 1,0,2 | 0,0,0 |
            more than it takes    | min: 0       | min: 0 | 0 | 1,0,3 | 1,0,2 | 0,0,0 | "spill" at step 2
            for the head below    | min: 0       | tailwaterLevel: 0, ratedHead: 12 | 0 | 5,1,1 | 0,1,1 | 0,0,0 |
            """)
    void onlyNeedlessSpillIsRefused(
            String name,
            String spillKeys,
            String millKeys,
            double flood,
            String spill,
            String mill,
            String weir,
            @Nullable String cause) {
        CascadeFile file = ((CascadeSite) Kinds.ALL.read("dams.yaml", SITE.formatted(spillKeys, millKeys))).file();
        CascadeExpectation known = new CascadeExpectation(
                Map.of("lake", 8.0, "pond", 0.0),
                Map.of("lake", List.of(0.0, 0.0, flood), "pond", List.of(0.0, 0.0, 0.0)),
                Map.of(),
                Map.of(),
                Map.of("spill", 0.0),
                0L);
        CascadeAnswer.Plan plan = WireFormat.answer(
                "{\"status\":\"optimal\",\"releases\":{\"spill\":[%s],\"mill\":[%s],\"weir\":[%s]}}"
                        .formatted(spill, mill, weir),
                CascadeAnswer.Plan.class);

        if (cause == null) {
            assertThat(new CascadeCheck(file, known, plan).fault()).isEmpty();
        } else {
            assertThat(new CascadeCheck(file, known, plan).fault().orElseThrow())
                    .contains(cause);
        }
    }
}
