package io.headgate.app.channel;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.schemas.CostPart;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.channel.Channel;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** A channel's bands, and the cost of shifting its orders. */
record ChannelExplainer(ChannelFile file) implements Explainer {
    @Override
    public List<Watched> watched() {
        return IntStream.range(0, file.poolIds().size())
                .mapToObj(index -> {
                    Channel.Pool pool = file.channel().pools().get(index);
                    return new Watched(
                            pool.id(),
                            "level",
                            "m",
                            pool.min(),
                            pool.max(),
                            Double.NEGATIVE_INFINITY,
                            file.rules().margin(),
                            file.levelSensors().get(index).tag());
                })
                .toList();
    }

    @Override
    public List<CostPart> costs(
            SiteContext context, SolveResult result, BiFunction<String, String, List<Double>> plan) {
        return List.of(new CostPart("shifting and moving orders", requireNonNullElse(result.getObjective(), 0.0), ""));
    }

    @Override
    public List<String> orderAssets() {
        return file.poolIds();
    }

    @Override
    public String actuatorQuantity() {
        return "flow";
    }
}
