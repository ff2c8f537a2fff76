package io.headgate.app.backtest;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.recording.History;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteDefinitions;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One controller in a comparison. {@code text} is its site file. */
public record Contender(String name, Style style, String text, Site site) {
    enum Style {
        /** The site decides. */
        SOLVER,
        /** The site decides, on forecasts that are exact. */
        FORESIGHT,
        /** A rule decides, and the site only keeps the score. */
        RULE,
        /** The plant's own controls decide, and the site only watches. */
        CONTROLS,
        /** The real operation, of which the site only keeps the score. */
        RECORDED
    }

    public static Contender of(String name, String text, Site site) {
        return new Contender(name, Style.SOLVER, text, site);
    }

    /** What this site is compared with unless others are named. The first is the baseline. */
    public List<String> usualNames(History history) {
        // A decision on a model takes long, so its variants are run only when they are asked for.
        List<String> usual =
                site.backtest().modelStart().isPresent() ? List.of("recorded", "controls", "site") : knownNames();
        return usual.stream()
                .filter(name ->
                        !name.equals("recorded") || missingReadings(history).isEmpty())
                .toList();
    }

    /** The tags without which the real operation cannot be scored, and that the history lacks. */
    public List<String> missingReadings(History history) {
        return site.backtest().requiredSensors().stream()
                .filter(sensor -> !history.trends().has(sensor))
                .flatMap(sensor -> sensor.instruments().stream())
                .filter(instrument -> !history.trends().has(instrument))
                .map(Sensor::tag)
                .toList();
    }

    public List<String> knownNames() {
        BacktestModel model = site.backtest();
        List<String> names = new ArrayList<>(model.requiredSensors().isEmpty() ? List.of() : List.of("recorded"));
        model.modelStart().ifPresent(any -> names.add("controls"));
        model.rule().ifPresent(rule -> names.add("rule"));
        names.addAll(model.variants());
        names.add("site");
        if (!site.demands().isEmpty() || !site.tariffs().isEmpty()) {
            names.add("perfect");
        }
        return names;
    }

    /** Empty if the name means nothing for this kind. */
    public Optional<Contender> variant(String wanted, SiteKinds kinds) {
        BacktestModel model = site.backtest();
        Map<String, Map<String, Object>> certain = model.editsForCertainty();
        return switch (wanted) {
            case "site" -> Optional.of(of(wanted, text, site));
            case "perfect" -> Optional.of(edited(wanted, Style.FORESIGHT, certain, kinds));
            case "controls" -> model.modelStart().map(any -> new Contender(wanted, Style.CONTROLS, text, site));
            case "rule" -> model.rule().map(rule -> edited(wanted, Style.RULE, certain, kinds));
            case "recorded" ->
                model.requiredSensors().isEmpty()
                        ? Optional.empty()
                        : Optional.of(edited(wanted, Style.RECORDED, certain, kinds));
            default -> model.edits(wanted).map(edits -> edited(wanted, Style.SOLVER, edits, kinds));
        };
    }

    private Contender edited(String wanted, Style as, Map<String, Map<String, Object>> edits, SiteKinds kinds) {
        Node document = Documents.parse(name, text);
        ObjectMapper json = new ObjectMapper();
        ObjectNode tree =
                json.valueToTree(document.find("site").orElse(document).plain());
        edits.forEach((section, keys) -> {
            // Another method's settings would not be allowed.
            ObjectNode target =
                    keys.containsKey("method") || !tree.path(section).isObject()
                            ? tree.putObject(section)
                            : tree.withObjectProperty(section);
            keys.forEach((key, value) -> target.set(key, json.valueToTree(value)));
        });
        return new Contender(
                wanted,
                as,
                tree.toString(),
                kinds.read(wanted, tree.toString(), Attachments.among(site.attachments())));
    }

    SiteDefinition definition(SiteClock clock) {
        return SiteDefinitions.of(site, text, name, clock);
    }
}
