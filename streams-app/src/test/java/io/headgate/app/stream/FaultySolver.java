package io.headgate.app.stream;

import io.headgate.app.input.Node;
import io.headgate.app.network.NetworkKind;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.schemas.SolveResult;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;

/** The network kind, with a solver that misbehaves for sites named after a fault. */
final class FaultySolver implements SiteKind {
    final CountDownLatch release = new CountDownLatch(1);

    private final SiteKind real = new NetworkKind();

    @Override
    public String name() {
        return real.name();
    }

    @Override
    public Site read(Node site) {
        return real.read(site);
    }

    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        String id = caseFile.get("site").get("id").text();
        if (id.equals("throws")) {
            throw new IllegalStateException("singular matrix");
        }
        while (id.startsWith("hangs") && release.getCount() > 0) {
            // Deaf to interrupts, as a stuck native call would be.
            Thread.interrupted();
            LockSupport.parkNanos(10_000_000);
        }
        Answer answer = real.solve(caseFile, options);
        return !id.equals("negative")
                ? answer
                : new Answer() {
                    @Override
                    public Summary summary() {
                        return answer.summary();
                    }

                    @Override
                    public SolveResult toResult(String site, long decisionId) {
                        SolveResult result = SolveResult.newBuilder(answer.toResult(site, decisionId))
                                .build();
                        result.getSeries().get(0).getMean().set(0, -5.0);
                        return result;
                    }
                };
    }
}
