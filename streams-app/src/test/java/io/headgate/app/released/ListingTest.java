package io.headgate.app.released;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The guard itself: which changes to a type it takes for a break. It is public so that its examples are. */
public class ListingTest {
    public interface Released {
        double flow(int step);
    }

    public interface WithADefaultMethod {
        double flow(int step);

        default double level() {
            return 0;
        }
    }

    public interface WithAnAbstractMethod {
        double flow(int step);

        double level();
    }

    public interface WithACheckedException {
        double flow(int step) throws IOException;
    }

    public interface WithAParent extends Released {}

    public interface WithoutTheMethod {}

    private static Listing listingOf(Class<?> type) {
        return Listing.parse(JavaApi.of(List.of(type)).text().replace(type.getName() + "\n", "Pump\n"));
    }

    private static List<String> breaksOf(Class<?> later) {
        return listingOf(later).breaksOf(listingOf(Released.class));
    }

    @Test
    void anAddedDefaultMethodIsNoBreak() {
        assertThat(breaksOf(WithADefaultMethod.class)).isEmpty();
    }

    @Test
    void aMethodMayMoveUpToAParent() {
        assertThat(breaksOf(WithAParent.class)).isEmpty();
    }

    @Test
    void anAddedAbstractMethodIsABreak() {
        assertThat(breaksOf(WithAnAbstractMethod.class))
                .containsExactly("Pump now requires an implementation of level()");
    }

    @Test
    void aRemovedOrChangedMethodIsABreak() {
        assertThat(List.of(breaksOf(WithoutTheMethod.class), breaksOf(WithACheckedException.class)))
                .containsOnly(List.of("Pump has lost or changed: double flow(int)"));
    }

    @Test
    void aRemovedTypeIsABreak() {
        assertThat(new Listing().breaksOf(listingOf(Released.class))).containsExactly("Pump is gone");
    }
}
