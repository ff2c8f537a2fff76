package io.headgate.app;

import io.headgate.app.blend.BlendKind;
import io.headgate.app.channel.ChannelKind;
import io.headgate.app.network.NetworkKind;
import io.headgate.app.process.ProcessKind;
import io.headgate.app.reservoirs.CascadeKind;
import io.headgate.app.site.SiteKinds;
import java.util.List;

/** Where kinds of site are registered. */
public final class Kinds {
    public static final SiteKinds ALL =
            new SiteKinds(new NetworkKind(), new ChannelKind(), new ProcessKind(), new CascadeKind(), new BlendKind());

    private Kinds() {}

    /** The kinds that have a file in examples/, which {@code init} prints and the demo runs. */
    public static List<String> withExamples() {
        return ALL.names().stream()
                .filter(kind -> Kinds.class.getResource("examples/" + kind + ".yaml") != null)
                .toList();
    }
}
