package io.headgate.app.survey;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Attachments;
import io.headgate.app.input.BadInputException;
import io.headgate.app.recording.AssetMatcher;
import io.headgate.app.recording.FileSource;
import io.headgate.app.recording.History;
import io.headgate.app.recording.Trends;
import io.headgate.app.signal.Sort;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.plant.HistoryAnalysis;
import io.headgate.app.site.plant.Recorded;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a history says of a site file.
 *
 * @param text the site file with the tags, ratings, reserves and profiles that the history shows
 * @param notes on how the history was read
 * @param foundByName the series that belong to an asset and are not its tag, which a running site would ignore
 */
public record SiteSurvey(
        String text, List<HistoryAnalysis.Finding> findings, List<String> notes, List<String> foundByName) {
    /**
     * Surveys a site file in two rounds, since a demand that comes from run statuses depends on the pumps' ratings.
     *
     * @param source the file's name, for messages
     * @throws BadInputException if no series belongs to the site, or its kind reads nothing from a history
     */
    public static SiteSurvey of(
            SiteKinds kinds,
            String source,
            String text,
            Attachments attachments,
            FileSource files,
            Consumer<String> progress) {
        Site site = kinds.read(source, text, attachments);
        History history = files.unscreened(site, progress);
        List<HistoryAnalysis.Finding> findings = new ArrayList<>();
        HistoryAnalysis analysis = analysisOf(site, source);
        if (history.trends().matches().isEmpty()) {
            throw new BadInputException(
                    "--history",
                    "no series belongs to an asset of " + quote(site.settings().id()) + ".",
                    "Give each tank and link the tag that the export uses, or rename series with --column OLD=NEW.");
        }
        findings.addAll(analysis.ratings(whole(site, history)));
        String rated = SiteFileEditor.apply(source, text, edits(findings));
        Site ratedSite = kinds.read(source, rated, attachments);
        History ratedHistory = files.unscreened(ratedSite, line -> {});
        findings.addAll(analysisOf(ratedSite, source).operation(whole(ratedSite, ratedHistory)));
        List<HistoryAnalysis.Edit> edits = new ArrayList<>(edits(findings));
        history.trends().matches().stream()
                .filter(match -> !site.runStatuses().containsKey(match.channel().name()))
                .forEach(match -> edits.addAll(retag(analysis, match, history.trends())));
        List<String> renamed = history.trends().matches().stream()
                .filter(match -> !match.isByTag())
                .map(match -> match.channel().name())
                .toList();
        return new SiteSurvey(SiteFileEditor.apply(source, text, edits), findings, ratedHistory.notes(), renamed);
    }

    /** The new site file. Unless it is JSON, it opens with a comment on what was taken from the history. */
    public String textWithFindings() {
        if (text.stripLeading().startsWith("{")) {
            return text;
        }
        String comment = Stream.concat(
                        findings.stream()
                                .filter(found ->
                                        found.contradiction() && found.edits().isEmpty())
                                .map(HistoryAnalysis.Finding::words),
                        notes.stream())
                .map(line -> "#  - " + line.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?") + "\n")
                .collect(Collectors.joining());
        return "# Tags, ratings, reserves and profiles come from a history wherever it shows them, in place of any assumption below.\n"
                + comment + text;
    }

    private static HistoryAnalysis analysisOf(Site site, String source) {
        return site.backtest()
                .analysis()
                .orElseThrow(() -> new BadInputException(
                        source,
                        "a " + site.settings().kind() + " site takes no figures from a history.",
                        "Leave out --history, and try the file with backtest."));
    }

    private static Recorded whole(Site site, History history) {
        return history.between(
                site,
                site.settings().cycleStart(history.trends().start().orElseThrow()),
                history.trends().end().orElseThrow());
    }

    /** A live site takes a flow's reading for the time before it, unless the file says otherwise or the tag shows that it holds. */
    private static List<HistoryAnalysis.Edit> retag(HistoryAnalysis analysis, AssetMatcher.Match match, Trends trends) {
        Sort sort = trends.of(match.sensor()).signal().sort();
        boolean worthStating = match.sensor().measuresRate()
                && match.form() != Sensor.Form.STATUS
                && sort != Sort.TOTAL
                && (sort != Sort.MEAN_ENDING || match.form() == Sensor.Form.AMOUNT)
                && !match.sensor().metering().sort().equals(Optional.of(sort));
        return analysis.retag(
                match.sensor(), match.channel().name(), Optional.of(sort).filter(any -> worthStating));
    }

    private static List<HistoryAnalysis.Edit> edits(List<HistoryAnalysis.Finding> findings) {
        return findings.stream().flatMap(finding -> finding.edits().stream()).toList();
    }
}
