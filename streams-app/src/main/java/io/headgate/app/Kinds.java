package io.headgate.app;

import io.headgate.app.blend.BlendKind;
import io.headgate.app.channel.ChannelKind;
import io.headgate.app.network.NetworkKind;
import io.headgate.app.process.ProcessKind;
import io.headgate.app.reservoirs.CascadeKind;
import io.headgate.app.site.SiteKinds;

/** Where kinds of site are registered. */
public final class Kinds {
    public static final SiteKinds ALL =
            new SiteKinds(new NetworkKind(), new ChannelKind(), new ProcessKind(), new CascadeKind(), new BlendKind());

    private Kinds() {}
}
