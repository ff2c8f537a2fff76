package io.headgate.app.tariff;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Attachment;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.solvers.Wording;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a tariff as a site file has it: prices by time of day, a list of charges, or the name of a file. */
public final class TariffReader {
    private static final List<String> KEYS = List.of(
            "file",
            "windowMinutes",
            "market",
            "exportAtMarket",
            "billingDay",
            "seasons",
            "holidays",
            "energy",
            "surcharges",
            "export",
            "demand",
            "fixed",
            "minimum");
    private static final int MAX_FILE_CHARACTERS = 1_000_000;
    private static final Pattern TIME = Pattern.compile("([01]?\\d|2[0-3]):([0-5]\\d)(:00)?");

    private TariffReader() {}

    public static Tariff read(Node node, ZoneId zone, Attachments files) {
        if (node.entries().keySet().stream().noneMatch(key -> key.matches("\\p{L}.*"))) {
            return byTimeOfDay(node, zone);
        }
        node.allow(KEYS);
        int window =
                node.find("windowMinutes").map(DemandCharge::windowMinutes).orElse(DemandCharge.USUAL_WINDOW_MINUTES);
        Optional<Attachment> file = node.find("file").map(files::get);
        if (file.isPresent() && node.find("energy").isPresent()) {
            throw node.get("energy")
                    .fault("the file gives the prices of a kWh.", "List what comes on top of them under surcharges.");
        }
        List<String> notes = new ArrayList<>();
        Rates own = new RatesReader(TimesReader.read(node.section("seasons")), window).read(node);
        Rates rates = file.map(named -> ratesOf(named, window, notes).plus(own)).orElse(own);
        Tariff.MarketUse market = marketUse(node);
        if (market == Tariff.MarketUse.NONE && rates.energy().isEmpty() && file.isEmpty()) {
            throw node.fault(
                    "the tariff has no price for a kWh.",
                    "Give one under energy, even if it is 0, or set market: true.");
        }
        Set<String> names = new HashSet<>();
        for (DemandCharge charge : rates.demand()) {
            if (!names.add(charge.name())) {
                throw node.section("demand")
                        .fault(
                                "two demand charges are named " + Wording.quote(charge.name()) + ".",
                                "Rename one. If they are one charge on one peak, list its hours under times.");
            }
        }
        return new Tariff(
                new TariffCalendar(zone, DaysOff.read(node.section("holidays")), node.integer("billingDay", 1, 1, 31)),
                rates,
                market,
                file,
                notes);
    }

    /** From eeco's CSV or a URDB rate. */
    public static Tariff read(Attachment file, ZoneId zone) {
        List<String> notes = new ArrayList<>();
        Rates rates = ratesOf(file, DemandCharge.USUAL_WINDOW_MINUTES, notes);
        return new Tariff(TariffCalendar.plain(zone), rates, Tariff.MarketUse.NONE, Optional.of(file), notes);
    }

    /** A file's YAML or JSON, unless it is eeco's CSV or a URDB rate. */
    public static Optional<Node> ownDocument(Attachment file) {
        return isEeco(file)
                ? Optional.empty()
                : Optional.of(parse(file)).filter(document -> !UrdbFile.recognises(document));
    }

    private static boolean isEeco(Attachment file) {
        if (file.text().length() > MAX_FILE_CHARACTERS) {
            throw Text.tooLong(file.name(), MAX_FILE_CHARACTERS);
        }
        return EecoTable.separatorOf(file.text()).isPresent();
    }

    private static Node parse(Attachment file) {
        if (file.name().matches("(?i).*\\.(csv|tsv|xlsx)(\\.gz)?")) {
            throw notATariff(file);
        }
        Node document = Documents.parse(file.name(), file.text());
        if (document.isScalar()) {
            throw notATariff(file);
        }
        return document;
    }

    private static Rates ratesOf(Attachment file, int windowMinutes, List<String> notes) {
        if (isEeco(file)) {
            return EecoFile.read(file, windowMinutes, notes::add);
        }
        Node document = parse(file);
        if (!UrdbFile.recognises(document)) {
            throw notATariff(file);
        }
        return UrdbFile.read(document, windowMinutes, notes::add);
    }

    private static BadInputException notATariff(Attachment file) {
        return new BadInputException(
                file.name(),
                "this is neither a tariff in eeco's CSV format, with the columns utility and type, nor a URDB rate in JSON.",
                "Check that it is the right file.");
    }

    private static Tariff.MarketUse marketUse(Node node) {
        boolean both = node.flag("exportAtMarket", false);
        if (node.flag("market", false)) {
            return both ? Tariff.MarketUse.ADDS_BOTH_WAYS : Tariff.MarketUse.ADDS;
        }
        if (both) {
            throw node.get("exportAtMarket")
                    .fault("exportAtMarket has no effect without a market.", "Set market: true, or leave it out.");
        }
        return Tariff.MarketUse.NONE;
    }

    /** Each price holds until the next, and the last runs on past midnight. */
    private static Tariff byTimeOfDay(Node node, ZoneId zone) {
        NavigableMap<Integer, Double> prices = new TreeMap<>();
        node.entries().forEach((key, price) -> {
            Matcher time = TIME.matcher(key);
            if (!time.matches()) {
                throw price.fault(Wording.quote(key) + " is not a time of day.", "Write it like \"07:30\".");
            }
            prices.put(
                    60 * Integer.parseInt(time.group(1)) + Integer.parseInt(time.group(2)),
                    price.number(-RatesReader.DEAREST, RatesReader.DEAREST));
        });
        if (prices.isEmpty()) {
            throw node.fault("the tariff has no prices.", "Give at least one, such as \"00:00\": 0.12.");
        }
        List<EnergyRate> rates = new ArrayList<>();
        prices.forEach((from, price) -> {
            BitSet minutes = Season.cyclic(
                    from, requireNonNullElse(prices.higherKey(from), prices.firstKey()), Times.DAY_MINUTES);
            rates.add(new EnergyRate(
                    new Times(List.of(new Times.Part(Season.ALL_YEAR, Times.EVERY_DAY, minutes))),
                    Tiers.flat(price),
                    false));
        });
        return Tariff.ofPrices(zone, rates);
    }
}
