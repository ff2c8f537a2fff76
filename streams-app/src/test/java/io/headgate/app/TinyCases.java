package io.headgate.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.solve.WireFormat;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The smallest case of each kind that still has something to decide. */
public final class TinyCases {
    public static final String NETWORK = """
            site:
              kind: network
              sources: [river]
              junctions: [tee]
              tanks: [{id: hill, maxVolume: 900, safetyVolume: 200}]
              links:
                - {id: pump, from: river, to: hill, maxFlow: 300, kwhPerM3: 0.5}
                - {id: valve, from: hill, to: tee, maxFlow: 90}
              demands: [{id: homes, node: tee}]
            inputs:
              volumes: {hill: 210}
              previousFlows: {pump: 0, valve: 50}
              pricePerKwh: {grid: [0.1, 0.4, 0.4]}
              forecast: {homes: [50, 50, 50]}
              errorSamples: {homes: [[0, 5, 5], [0, -5, 0]]}
              branching: [2]
              fixedFlows: {pump: {flow: 20, steps: 1}}
            """;

    public static final String CHANNEL = """
            site:
              kind: channel
              pools:
                - id: top
                  cIn: 0.05
                  cOut: 0.05
                  delayMinutes: 4
                  controller: {kappa: 0.02, phi: 60, rho: 5}
                  level: {reference: 1, min: 0.9, max: 1.1}
            inputs:
              horizonMinutes: 900
              losses: {top: 0.001}
              orders:
                - {id: a, pool: top, startMinute: 200, durationMinutes: 200, flow: 0.06, minShiftMinutes: -90, maxShiftMinutes: 90}
                - {id: b, pool: top, startMinute: 200, durationMinutes: 200, flow: 0.06, minShiftMinutes: -90, maxShiftMinutes: 90}
            """;

    public static final String PROCESS = """
            site:
              kind: process
              units:
                - id: mixer
                  setPoints: {dose: {initial: 4, min: 0, max: 6}}
                  parameters: [offset]
                  outputs: {level: dose + offset}
                  cost: (level - 3)^2 + dose
            inputs:
              simulatedPlant: {level: 2*dose}
            """;

    public static final String RESERVOIRS = """
            site:
              kind: reservoirs
              stepMinutes: 60
              reservoirs: [{id: lake, maxVolume: 10}]
              releases:
                - {id: turbine, from: lake, min: 1, max: 2, powerLinear: 10, powerQuadratic: -1}
                - {id: spill, from: lake}
            inputs:
              volumes: {lake: 4}
              inflows: {lake: [0, 0, 0]}
              price: [1, 3, 2]
            """;

    /** Haverly's first pooling problem, whose relaxation leaves a gap. */
    public static final String BLEND = """
            site:
              kind: blend
              qualities: [salt]
              sources:
                - {id: a, unitCost: 6, quality: {salt: 3}}
                - {id: b, unitCost: 16, quality: {salt: 1}}
                - {id: c, unitCost: 10, quality: {salt: 2}}
              mixers: [{id: pool}]
              outlets:
                - {id: x, unitValue: 9, maxFlow: 100, maxQuality: {salt: 2.5}}
                - {id: y, unitValue: 15, maxFlow: 200, maxQuality: {salt: 1.5}}
              links:
                - {id: a-pool, from: a, to: pool, maxFlow: 300}
                - {id: b-pool, from: b, to: pool, maxFlow: 300}
                - {id: pool-x, from: pool, to: x, maxFlow: 100}
                - {id: pool-y, from: pool, to: y, maxFlow: 200}
                - {id: c-x, from: c, to: x, maxFlow: 100}
                - {id: c-y, from: c, to: y, maxFlow: 200}
            inputs: {}
            """;

    private TinyCases() {}

    /** Each override is written as {@code key=value}. */
    public static SolveOptions options(String... overrides) {
        return new SolveOptions(
                Stream.of(overrides)
                        .map(pair -> pair.split("=", 2))
                        .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1])),
                1,
                false);
    }

    public static Answer solve(String caseFile, String... overrides) {
        return Kinds.ALL.solve(Documents.parse("case.yaml", caseFile), options(overrides));
    }

    /** Requires that the case, once read and written, reads back as itself and has the same answer, overrides included. */
    public static void assertSurvivesWriting(
            BiFunction<Node, SolveOptions, CaseFile> codec, String caseFile, String... overrides) {
        String written = WireFormat.text(codec.apply(Documents.parse("case.yaml", caseFile), options(overrides)));

        assertThat(WireFormat.text(codec.apply(Documents.parse("case.json", written), options())))
                .isEqualTo(written);
        assertThat(withoutTime(solve(written))).isEqualTo(withoutTime(solve(caseFile, overrides)));
    }

    private static String withoutTime(Answer answer) {
        return WireFormat.text(answer).replaceFirst("\"solveSeconds\":[^,}]+", "");
    }
}
