package io.headgate.app.site.actuate;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.SiteLayout;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.site.state.Alerts;
import io.headgate.app.site.state.CycleProgress;
import io.headgate.app.site.state.Moment;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.stored.AdvisoryChoice;
import io.headgate.app.stored.OperatorOverride;
import io.headgate.app.stored.OperatorState;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.Severity;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/** Operators' commands: the mode, the overrides, and those that change the rules. Each command is answered by a notice. */
public final class Operators {
    public static final String ADVISORY_CHOICE = "advisory-choice";

    private static final String PART = "operators";
    private static final int REMEMBERED_COMMANDS = 200;
    private static final Duration LONGEST_OVERRIDE = Duration.ofDays(31);
    private static final OperatorState NONE = new OperatorState(false, Map.of(), List.of(), false);

    private Operators() {}

    public static OperatorState state(StateTransaction transaction) {
        return transaction.load(PART, OperatorState.class).orElse(NONE);
    }

    public static Optional<OperatorOverride> overrideOf(StateTransaction transaction, String asset) {
        return Optional.ofNullable(state(transaction).getOverrides().get(asset));
    }

    public static void accept(
            Moment moment, SiteLayout site, OperatingRules rules, OperatorCommand command, Instant sentAt) {
        StateTransaction transaction = moment.transaction();
        String id = Alerts.cut(command.getCommandId(), Node.LONGEST_ID);
        List<String> seen = state(transaction).getCommandIds();
        if (!id.isEmpty() && seen.contains(id)) {
            return;
        }
        List<String> ids = Stream.concat(seen.stream().skip(seen.size() < REMEMBERED_COMMANDS ? 0 : 1), Stream.of(id))
                .toList();
        transaction.save(
                PART,
                OperatorState.newBuilder(state(transaction)).setCommandIds(ids).build());
        try {
            String done = switch (command.getAction()) {
                case SET_MODE -> switchMode(transaction, command, sentAt);
                case OVERRIDE -> override(moment, actuatorOf(site, command), rules, command);
                case RELEASE -> release(transaction, actuatorOf(site, command));
                case ACKNOWLEDGE -> acknowledge(moment, command);
                case OUTAGE, LIMIT_POWER, CANCEL -> {
                    String taken = rules.take(command);
                    CycleProgress.decideAgain(transaction);
                    yield taken;
                }
                case UNKNOWN ->
                    throw new BadInputException(
                            "its action is unknown. Use SET_MODE, OVERRIDE, RELEASE, ACKNOWLEDGE, OUTAGE, LIMIT_POWER or CANCEL.");
            };
            String by = command.getOperator().isEmpty() ? "" : " by " + quote(command.getOperator());
            moment.alerts().notice("command-applied", id, Severity.INFO, done + by + ".");
        } catch (BadInputException e) {
            moment.alerts()
                    .notice("command-refused", id, Severity.WARNING, "The command was refused: " + e.getMessage());
        }
    }

    private static String acknowledge(Moment moment, OperatorCommand command) {
        String code = requireNonNullElse(command.getAlertCode(), "");
        if (!moment.alerts()
                .acknowledge(code, requireNonNullElse(command.getAlertSubject(), ""), command.getOperator())) {
            throw new BadInputException(
                    "no alert " + quote(code) + " with that subject is raised. It may have cleared.");
        }
        return "Alert " + quote(code) + " acknowledged";
    }

    private static String switchMode(StateTransaction transaction, OperatorCommand command, Instant sentAt) {
        if (command.getMode() == null) {
            throw new BadInputException("it has no mode. Give ADVISORY or AUTOMATIC.");
        }
        if (!choose(transaction, command.getMode(), sentAt)) {
            throw new BadInputException("a switch to advisory was sent after it. Send it again if it is still wanted.");
        }
        return "Mode set to " + command.getMode();
    }

    /**
     * Sets the mode that a command or a site file asks for. Choices may overtake each other on their way, so automatic is
     * refused if advisory was chosen later. Advisory is never refused. Returns whether the mode was set.
     */
    public static boolean choose(StateTransaction transaction, Mode mode, Instant sentAt) {
        boolean overtaken = transaction
                .load(ADVISORY_CHOICE, AdvisoryChoice.class)
                .filter(choice -> choice.getSentAt().isAfter(sentAt))
                .isPresent();
        if (mode == Mode.AUTOMATIC && overtaken) {
            return false;
        }
        if (mode == Mode.ADVISORY && !overtaken) {
            transaction.save(ADVISORY_CHOICE, new AdvisoryChoice(sentAt));
        }
        setMode(transaction, mode);
        return true;
    }

    public static void setMode(StateTransaction transaction, Mode mode) {
        boolean automatic = mode == Mode.AUTOMATIC;
        if (automatic != state(transaction).getAutomatic()) {
            transaction.save(
                    PART,
                    OperatorState.newBuilder(state(transaction))
                            .setAutomatic(automatic)
                            .setUnpublished(true)
                            .build());
        }
    }

    private static Actuator actuatorOf(SiteLayout site, OperatorCommand command) {
        String asset = Text.tidy(requireNonNullElse(command.getAsset(), ""));
        return site.actuators().stream()
                .filter(actuator -> actuator.id().equals(asset))
                .findFirst()
                .orElseThrow(() -> new BadInputException("the site has no actuator " + quote(asset) + ". "
                        + Wording.suggest(
                                asset,
                                site.actuators().stream().map(Actuator::id).toList())));
    }

    private static String override(Moment moment, Actuator actuator, OperatingRules rules, OperatorCommand command) {
        Instant until = command.getUntil();
        if (command.getValue() == null || until == null) {
            throw new BadInputException("an override needs a value and an end. Give both value and until.");
        }
        if (!until.isAfter(moment.time()) || until.isAfter(moment.time().plus(LONGEST_OVERRIDE))) {
            throw new BadInputException("it ends at " + until + ", and the site's time is " + moment.time()
                    + ". End it within the next " + LONGEST_OVERRIDE.toDays() + " days.");
        }
        String unit = requireNonNullElse(command.getUnit(), actuator.units().unit());
        double value = actuator.units().convert(command.getValue(), unit);
        if (!actuator.allows(value)) {
            throw new BadInputException(quote(actuator.id()) + " cannot run at " + number(command.getValue()) + " "
                    + quote(unit) + ". Use " + actuator.range() + ".");
        }
        if (value != 0 && rules.isOut(actuator.id(), new TimeSpan(moment.time(), until))) {
            throw new BadInputException(quote(actuator.id())
                    + " is out of service in that time. Cancel its outage, or end the override sooner.");
        }
        Map<String, OperatorOverride> overrides =
                new TreeMap<>(state(moment.transaction()).getOverrides());
        overrides.put(
                actuator.id(), new OperatorOverride(value, until, Alerts.cut(command.getOperator(), Node.LONGEST_ID)));
        replace(moment.transaction(), overrides, true);
        return quote(actuator.id()) + " held at " + number(value) + " "
                + actuator.units().unit() + " until " + until;
    }

    private static String release(StateTransaction transaction, Actuator actuator) {
        if (!state(transaction).getOverrides().containsKey(actuator.id())) {
            throw new BadInputException(quote(actuator.id()) + " has no override to release.");
        }

        dropOverrides(transaction, (asset, override) -> asset.equals(actuator.id()));
        return "Override of " + quote(actuator.id()) + " released";
    }

    public static void dropOverrides(StateTransaction transaction, BiPredicate<String, OperatorOverride> unwanted) {
        Map<String, OperatorOverride> overrides =
                new TreeMap<>(state(transaction).getOverrides());
        if (overrides.entrySet().removeIf(entry -> unwanted.test(entry.getKey(), entry.getValue()))) {
            // The stored plan was built around the override, and a fallback must not bring that back.
            SetPoints.forgetPlan(transaction);
            replace(transaction, overrides, state(transaction).getUnpublished());
        }
    }

    private static void replace(
            StateTransaction transaction, Map<String, OperatorOverride> overrides, boolean unpublished) {
        transaction.save(
                PART,
                OperatorState.newBuilder(state(transaction))
                        .setOverrides(overrides)
                        .setUnpublished(unpublished)
                        .build());
        CycleProgress.decideAgain(transaction);
    }

    static void markPublished(StateTransaction transaction) {
        if (state(transaction).getUnpublished()) {
            transaction.save(
                    PART,
                    OperatorState.newBuilder(state(transaction))
                            .setUnpublished(false)
                            .build());
        }
    }
}
