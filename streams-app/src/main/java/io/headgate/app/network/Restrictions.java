package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.site.state.Alerts;
import io.headgate.app.stored.CommandedRestrictions;
import io.headgate.app.stored.Restriction;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.OperatorCommand;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A site's outages and requests to stay under a power: those of its file, and those that came as commands. */
record Restrictions(NetworkFile file, SiteContext context) {
    private static final String PART = "restrictions";
    private static final int MOST_COMMANDED = 100;
    private static final Duration FURTHEST_END = Duration.ofDays(400);

    /** One that has ended is kept until the day of its end has been judged. */
    private static final Duration KEPT = Duration.ofDays(3);

    /** Recent ones that have ended are among them. */
    List<Restriction> outages() {
        // Every reading asks, and most sites have none.
        if (file.rules().scheduled().isEmpty() && stored().isEmpty()) {
            return List.of();
        }
        return all().filter(one -> one.getKilowatts() == null).toList();
    }

    List<Restriction> powerLimits() {
        return all().filter(one -> one.getKilowatts() != null).toList();
    }

    /** The site file may have lost an asset since a command named it. */
    Stream<Restriction> all() {
        return Stream.concat(
                file.rules().scheduled().stream(),
                stored().stream().filter(one -> objection(one).isEmpty()));
    }

    private List<Restriction> stored() {
        return context.load(PART, CommandedRestrictions.class)
                .map(CommandedRestrictions::getRestrictions)
                .orElse(List.of());
    }

    private Optional<RuleAssets.Objection> objection(Restriction one) {
        RuleAssets assets = file.rules().assets();
        return one.getKilowatts() == null ? assets.toOutage(one.getAsset()) : assets.toPowerLimit(one.getAsset());
    }

    static TimeSpan timeOf(Restriction one) {
        return new TimeSpan(one.getStart(), one.getEnd());
    }

    static String ruleOf(Restriction one) {
        return one.getKilowatts() == null
                ? RuleName.OUTAGE.of(one.getAsset())
                : RuleName.POWER_LIMIT.of(one.getAsset().isEmpty() ? "the site" : "meter " + one.getAsset());
    }

    String describe(Restriction one) {
        Double kilowatts = one.getKilowatts();
        String what = kilowatts == null
                ? quote(one.getAsset()) + " is out"
                : (one.getAsset().isEmpty() ? "The site" : "Meter " + quote(one.getAsset())) + " is to stay under "
                        + number(kilowatts) + " kW";
        return what + " " + new LocalDays(file.settings().zone()).words(timeOf(one));
    }

    /** Carries out a command and says what was done, or throws the reason why not. */
    String take(OperatorCommand command) {
        if (command.getAction() == CommandAction.CANCEL) {
            return cancel(idOf(requireNonNullElse(command.getCancels(), "")));
        }
        Restriction given = restriction(command);
        Optional<Restriction> known = find(given.getCommandId());
        if (known.isPresent()) {
            return describe(known.get()) + ", as asked before";
        }
        List<Restriction> open = stored().stream()
                .filter(one ->
                        one.getEnd().isAfter(context.time()) && objection(one).isEmpty())
                .toList();
        if (open.size() >= MOST_COMMANDED) {
            throw new BadInputException(
                    "the site has " + MOST_COMMANDED + " outages and power limits already. Cancel one first.");
        }
        Stream<Restriction> ended = stored().stream()
                .filter(one -> !one.getEnd().isAfter(context.time())
                        && one.getEnd().plus(KEPT).isAfter(context.time()))
                .sorted(Comparator.comparing(Restriction::getEnd).reversed())
                .limit(MOST_COMMANDED);
        save(Stream.of(ended, open.stream(), Stream.of(given)).flatMap(some -> some));
        return describe(given) + ", under the id " + quote(given.getCommandId()) + ", as asked";
    }

    private static String idOf(String commandId) {
        return Alerts.cut(commandId, Node.LONGEST_ID);
    }

    private Optional<Restriction> find(String commandId) {
        return stored().stream()
                .filter(one -> one.getCommandId().equals(commandId))
                .findFirst();
    }

    private Restriction restriction(OperatorCommand command) {
        Instant now = context.time();
        Instant from = Collections.max(List.of(now, requireNonNullElse(command.getFrom(), now)));
        Instant until = command.getUntil();
        if (command.getCommandId().isEmpty() || until == null) {
            throw new BadInputException("it needs an end, and an id by which to cancel it. Give until and commandId.");
        }
        if (!until.isAfter(from) || until.isAfter(now.plus(FURTHEST_END))) {
            throw new BadInputException("it lasts from " + from + " until " + until + ", and the site's time is " + now
                    + ". End it after it begins, and within the next " + FURTHEST_END.toDays() + " days.");
        }
        Restriction given = new Restriction(
                idOf(command.getCommandId()),
                Text.tidy(requireNonNullElse(command.getAsset(), "")),
                command.getAction() == CommandAction.LIMIT_POWER ? kilowatts(command) : null,
                from,
                until,
                idOf(command.getOperator()));
        Optional<RuleAssets.Objection> objection = objection(given);
        if (objection.isPresent()) {
            throw new BadInputException(
                    objection.get().cause() + " " + objection.get().remedy());
        }
        if (given.getKilowatts() == null
                && context.override(given.getAsset())
                        .filter(held -> held.getValue() != 0 && held.getUntil().isAfter(from))
                        .isPresent()) {
            throw new BadInputException("an override runs " + quote(given.getAsset()) + " then. Release it first.");
        }
        return given;
    }

    private static Double kilowatts(OperatorCommand command) {
        double kilowatts = Dimension.POWER.convert(
                        requireNonNullElse(command.getValue(), Double.NaN), requireNonNullElse(command.getUnit(), "kW"))
                / Dimension.POWER.convert(1, "kW");
        if (!(kilowatts >= 0 && kilowatts <= RuleFile.GREATEST_KILOWATTS)) {
            throw new BadInputException("it has no usable power. Give a value of 0 or more, in kW or MW.");
        }
        return kilowatts;
    }

    /** One that has begun ends now, since the site must still know of the time for which it held. */
    private String cancel(String commandId) {
        Restriction cancelled = find(commandId)
                .filter(one -> one.getEnd().isAfter(context.time()))
                .orElseThrow(() -> new BadInputException("no outage or power limit with the id " + quote(commandId)
                        + " stands. The site's status has the ids. To end one that the site file has, edit the file."));
        Stream<Restriction> past = Stream.of(
                        Restriction.newBuilder(cancelled).setEnd(context.time()).build())
                .filter(one -> timeOf(one).hours() > 0);
        save(Stream.concat(stored().stream().filter(one -> !one.equals(cancelled)), past));
        return "The " + ruleOf(cancelled) + " was cancelled";
    }

    private void save(Stream<Restriction> restrictions) {
        context.save(PART, new CommandedRestrictions(restrictions.toList()));
    }
}
