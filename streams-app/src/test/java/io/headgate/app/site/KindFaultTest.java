package io.headgate.app.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Rig;
import io.headgate.app.cistern.CisternKind;
import io.headgate.app.input.Node;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.stored.DecisionCounter;
import io.headgate.schemas.Alert;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A kind's code that throws half-way leaves nothing behind. */
class KindFaultTest {
    /** The toy kind, one of whose steps writes to the state, raises an alert and then fails. */
    private record Failing(String step) implements SiteKind {
        private static final SiteKind TOY = new CisternKind();

        @Override
        public String name() {
            return TOY.name();
        }

        @Override
        public Site read(Node file) {
            Site site = TOY.read(file);
            ControlLaw law = wrap(ControlLaw.class, (proxy, method, arguments) -> {
                if (method.getName().equals(step)) {
                    SiteContext context = (SiteContext) arguments[0];
                    context.save("half-written", new DecisionCounter(1L));
                    context.alerts().raise("half-raised", "", Severity.CRITICAL, "This must not be seen.");
                    throw new IllegalStateException("broken in " + step);
                }
                return method.invoke(site.control(), arguments);
            });
            return wrap(
                    Site.class,
                    (proxy, method, arguments) ->
                            method.getName().equals("control") ? law : method.invoke(site, arguments));
        }

        @Override
        public Answer solve(Node caseFile, SolveOptions options) {
            return TOY.solve(caseFile, options);
        }

        private static <T> T wrap(Class<T> type, InvocationHandler handler) {
            return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
        }
    }

    @ParameterizedTest
    @CsvSource({"balanceDemands, SOLVER", "observe, SOLVER", "prepare, FALLBACK", "review, FALLBACK"})
    void whatItWroteIsUndoneAndTheFaultIsPassedOnWithItsStack(String step, Origin origin) {
        SiteKinds kinds = new SiteKinds(new Failing(step));
        Rig rig = new Rig(new SiteDefinition("garden", CisternKind.FILE, "garden.yaml", SiteClock.WALL), kinds);

        rig.cycle(kinds.read("garden.yaml", CisternKind.FILE).simulate(1), 0, record -> record);

        assertThat(rig.state).doesNotContainKey("kind/half-written");
        assertThat(rig.state.toString()).doesNotContain("half-raised");
        assertThat(rig.alerts("half-raised")).isEmpty();
        assertThat(rig.faults)
                .isNotEmpty()
                .allSatisfy(fault ->
                        assertThat(fault).hasMessage("broken in " + step).hasStackTraceContaining("KindFaultTest"));
        assertThat(rig.all(Alert.class)).anyMatch(alert -> alert.getMessage().contains("broken in " + step));
        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(origin);
    }
}
