package io.headgate.app.backtest;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.NameList;
import io.headgate.app.recording.History;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteDefinitions;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.HistoryAnalysis;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.app.site.plant.Service;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;

/**
 * Runs controllers over one history, side by side.
 *
 * @param live the site's definition on the topics, if the history came from there
 */
public record Backtest(SiteKinds kinds, History history, Period period, boolean shadow, Optional<SiteDefinition> live) {

    /**
     * The outcomes, of which the first is the baseline.
     *
     * @param fit how closely each simulated store follows the record when it is fed the recorded flows
     */
    public record Result(
            String site,
            String kind,
            String mode,
            String from,
            String to,
            BacktestModel.Labels labels,
            List<Outcome> controllers,
            List<HistoryAnalysis.Fit> fit,
            List<String> notes) {}

    /** {@code setPoints} receives those of the last contender. */
    public Result run(List<Contender> contenders, Consumer<SetPoint> setPoints, Consumer<String> progress) {
        contenders.forEach(this::requireReadings);
        List<Ledger.Run> runs = IntStream.range(0, contenders.size())
                .parallel()
                .mapToObj(index -> run(
                        contenders.get(index), index == contenders.size() - 1 ? setPoints : setPoint -> {}, progress))
                .toList();
        Site site = contenders.get(0).site();
        Scores scores = new Scores(runs, period, site.settings());
        // In shadow mode every controller has the recorded plant, so none can save anything.
        List<Outcome> outcomes = scores.outcomes(!shadow, ownControls(contenders, runs));
        List<HistoryAnalysis.Fit> fit = site.backtest()
                .analysis()
                .filter(any -> !shadow)
                .map(analysis -> analysis.fit(history.between(site, period.from(), period.to())))
                .orElse(List.of());
        ZoneId zone = site.settings().zone();
        return new Result(
                site.settings().id(),
                site.settings().kind(),
                shadow ? "shadow" : "closed-loop",
                period.from().atZone(zone).toOffsetDateTime().toString(),
                period.to().atZone(zone).toOffsetDateTime().toString(),
                site.backtest().labels(),
                outcomes,
                fit,
                new Notes(site, history, period, shadow).on(outcomes, fit, scores.notes()));
    }

    /** What customers are used to. If the model's own controls are not among the contenders, the plant is run alone. */
    private Optional<Service> ownControls(List<Contender> contenders, List<Ledger.Run> runs) {
        List<Integer> onModels = IntStream.range(0, runs.size())
                .filter(index -> runs.get(index).service().isPresent())
                .boxed()
                .toList();
        return onModels.stream()
                .filter(index -> contenders.get(index).style() == Contender.Style.CONTROLS)
                .findFirst()
                .flatMap(index -> runs.get(index).service())
                .or(() -> onModels.stream()
                        .findFirst()
                        .flatMap(index -> unattended(contenders.get(index).site())));
    }

    private Optional<Service> unattended(Site site) {
        Plant plant = site.backtest().plant(history.between(site, period.from(), period.to()));
        for (Instant time = period.from();
                !time.isAfter(period.to());
                time = time.plus(site.settings().cycle())) {
            plant.advanceTo(time);
        }
        return plant instanceof ScoredStep.ScoringPlant scoring ? scoring.service() : Optional.empty();
    }

    private void requireReadings(Contender contender) {
        if (shadow && contender.style() != Contender.Style.SOLVER) {
            throw new BadInputException(
                    "--compare",
                    quote(contender.name()) + " has no meaning in shadow mode, where the plant is the recorded one.",
                    "Leave it out, or leave out --shadow.");
        }
        if (contender.style() == Contender.Style.RECORDED
                && !contender.missingReadings(history).isEmpty()) {
            throw new BadInputException(
                    "--compare",
                    "the recorded operation cannot be scored without readings of "
                            + NameList.of(contender.missingReadings(history)) + ".",
                    "Give a file that has them, or leave \"recorded\" out.");
        }
    }

    private Ledger.Run run(Contender contender, Consumer<SetPoint> setPoints, Consumer<String> progress) {
        long start = System.nanoTime();
        Headway headway = new Headway(
                contender.name(), period, contender.site().settings().zone(), System::nanoTime, progress);
        Site site = contender.site();
        boolean ranLive = !history.announcements().arrived().times().isEmpty();
        Ledger ledger = new Ledger(
                site,
                period,
                history.scratch(),
                Optional.of(site).filter(any -> ranLive).map(any -> new LiveAgreement(site, history, period)));
        Consumer<SpecificRecord> outputs = ledger.andThen(output -> {
            if (output instanceof SetPoint setPoint && period.holds(setPoint.getValidFrom())) {
                setPoints.accept(setPoint);
            } else if (output instanceof KpiReport report) {
                headway.reached(report.getTime());
            }
        });
        if (ranLive) {
            boolean asItRan = live.filter(definition -> SiteDefinitions.holds(definition, contender.text(), site))
                    .isPresent();
            new ArrivalReplay(contender, kinds, history, period.to(), asItRan, outputs)
                    .run(live.map(SiteDefinition::getClock).orElse(SiteClock.WALL));
        } else {
            new CycleReplay(contender, kinds, history, period, shadow, ledger, outputs).run();
        }
        return ledger.finish(contender.name(), (System.nanoTime() - start) / 1e9);
    }
}
