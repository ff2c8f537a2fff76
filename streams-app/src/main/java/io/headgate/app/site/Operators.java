package io.headgate.app.site;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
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
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/** Operators' commands: the mode and the overrides. Each command is answered by a notice. */
final class Operators {
    private static final String PART = "operators";
    private static final int REMEMBERED_COMMANDS = 200;
    private static final Duration LONGEST_OVERRIDE = Duration.ofDays(31);
    private static final OperatorState NONE = new OperatorState(false, Map.of(), List.of(), false);

    private Operators() {}

    static OperatorState state(Draft draft) {
        return draft.load(PART, OperatorState.class).orElse(NONE);
    }

    static void accept(Situation situation, Site site, OperatorCommand command) {
        Draft draft = situation.draft();
        String id = Alerts.cut(command.getCommandId(), Node.LONGEST_ID);
        List<String> seen = state(draft).getCommandIds();
        if (!id.isEmpty() && seen.contains(id)) {
            return;
        }
        List<String> ids = Stream.concat(seen.stream().skip(seen.size() < REMEMBERED_COMMANDS ? 0 : 1), Stream.of(id))
                .toList();
        draft.save(
                PART, OperatorState.newBuilder(state(draft)).setCommandIds(ids).build());
        try {
            String done = switch (command.getAction()) {
                case SET_MODE -> switchMode(draft, command);
                case OVERRIDE -> override(situation, actuatorOf(site, command), command);
                case RELEASE -> release(draft, actuatorOf(site, command));
                case ACKNOWLEDGE -> acknowledge(situation, command);
                case UNKNOWN ->
                    throw new BadInputException(
                            "its action is unknown. Use SET_MODE, OVERRIDE, RELEASE or ACKNOWLEDGE.");
            };
            String by = command.getOperator().isEmpty() ? "" : " by " + quote(command.getOperator());
            situation.alerts().notice("command-applied", id, Severity.INFO, done + by + ".");
        } catch (BadInputException e) {
            situation
                    .alerts()
                    .notice("command-refused", id, Severity.WARNING, "The command was refused: " + e.getMessage());
        }
    }

    private static String acknowledge(Situation situation, OperatorCommand command) {
        String code = requireNonNullElse(command.getAlertCode(), "");
        if (!situation
                .alerts()
                .acknowledge(code, requireNonNullElse(command.getAlertSubject(), ""), command.getOperator())) {
            throw new BadInputException(
                    "no alert " + quote(code) + " with that subject is raised. It may have cleared.");
        }
        return "Alert " + quote(code) + " acknowledged";
    }

    private static String switchMode(Draft draft, OperatorCommand command) {
        if (command.getMode() == null) {
            throw new BadInputException("it has no mode. Give ADVISORY or AUTOMATIC.");
        }
        setMode(draft, command.getMode());
        return "Mode set to " + command.getMode();
    }

    static void setMode(Draft draft, Mode mode) {
        boolean automatic = mode == Mode.AUTOMATIC;
        if (automatic != state(draft).getAutomatic()) {
            draft.save(
                    PART,
                    OperatorState.newBuilder(state(draft))
                            .setAutomatic(automatic)
                            .setUnpublished(true)
                            .build());
        }
    }

    private static Actuator actuatorOf(Site site, OperatorCommand command) {
        String asset = Text.tidy(requireNonNullElse(command.getAsset(), ""));
        return site.actuators().stream()
                .filter(actuator -> actuator.id().equals(asset))
                .findFirst()
                .orElseThrow(() -> new BadInputException("the site has no actuator " + quote(asset) + ". "
                        + Wording.suggest(
                                asset,
                                site.actuators().stream().map(Actuator::id).toList())));
    }

    private static String override(Situation situation, Actuator actuator, OperatorCommand command) {
        Instant until = command.getUntil();
        if (command.getValue() == null || until == null) {
            throw new BadInputException("an override needs a value and an end. Give both value and until.");
        }
        if (!until.isAfter(situation.time()) || until.isAfter(situation.time().plus(LONGEST_OVERRIDE))) {
            throw new BadInputException("it ends at " + until + ", and the site's time is " + situation.time()
                    + ". End it within the next " + LONGEST_OVERRIDE.toDays() + " days.");
        }
        String unit = requireNonNullElse(command.getUnit(), actuator.units().unit());
        double value = actuator.units().convert(command.getValue(), unit);
        if (!actuator.allows(value)) {
            throw new BadInputException(quote(actuator.id()) + " cannot run at " + number(command.getValue()) + " "
                    + quote(unit) + ". Use " + actuator.range() + ".");
        }
        Map<String, OperatorOverride> overrides =
                new TreeMap<>(state(situation.draft()).getOverrides());
        overrides.put(
                actuator.id(), new OperatorOverride(value, until, Alerts.cut(command.getOperator(), Node.LONGEST_ID)));
        replace(situation.draft(), overrides, true);
        return quote(actuator.id()) + " held at " + number(value) + " "
                + actuator.units().unit() + " until " + until;
    }

    private static String release(Draft draft, Actuator actuator) {
        if (!state(draft).getOverrides().containsKey(actuator.id())) {
            throw new BadInputException(quote(actuator.id()) + " has no override to release.");
        }

        dropOverrides(draft, (asset, override) -> asset.equals(actuator.id()));
        return "Override of " + quote(actuator.id()) + " released";
    }

    static void dropOverrides(Draft draft, BiPredicate<String, OperatorOverride> unwanted) {
        Map<String, OperatorOverride> overrides = new TreeMap<>(state(draft).getOverrides());
        if (overrides.entrySet().removeIf(entry -> unwanted.test(entry.getKey(), entry.getValue()))) {
            // The stored plan was built around the override, and a fallback must not bring that back.
            SetPoints.forgetPlan(draft);
            replace(draft, overrides, state(draft).getUnpublished());
        }
    }

    private static void replace(Draft draft, Map<String, OperatorOverride> overrides, boolean unpublished) {
        draft.save(
                PART,
                OperatorState.newBuilder(state(draft))
                        .setOverrides(overrides)
                        .setUnpublished(unpublished)
                        .build());
        Cycles.decideAgain(draft);
    }

    static void markPublished(Draft draft) {
        if (state(draft).getUnpublished()) {
            draft.save(
                    PART,
                    OperatorState.newBuilder(state(draft)).setUnpublished(false).build());
        }
    }
}
