package io.headgate.app.released;

import io.headgate.app.cli.Headgate;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Lists the commands, flags and arguments that the real parser takes. */
final class Commands {
    static final String FILE = "commands.txt";

    private static final List<Class<?>> WHOLE_NUMBERS = List.of(int.class, Integer.class, long.class, Long.class);
    private static final List<Class<?>> FRACTIONS = List.of(double.class, Double.class);

    private Commands() {}

    static Listing today() {
        Listing listing = new Listing();
        describe("headgate", new CommandLine(Headgate.class).getCommandSpec(), listing);
        return listing;
    }

    private static void describe(String command, CommandSpec spec, Listing listing) {
        listing.add(command);
        for (OptionSpec option : spec.options()) {
            Stream.of(option.names()).forEach(name -> describe(command, name, option, listing));
        }
        for (PositionalParamSpec parameter : spec.positionalParameters()) {
            describe(command, "argument " + (parameter.index().min() + 1), parameter, listing);
        }
        spec.subcommands().forEach((name, child) -> describe(command + " " + name, child.getCommandSpec(), listing));
    }

    private static void describe(String command, String name, ArgSpec argument, Listing listing) {
        if (argument.isOption() && argument.arity().min() == 0) {
            listing.add(command, name + " stands alone");
        }
        if (argument.arity().max() > 0) {
            valuesOf(argument.auxiliaryTypes()[0]).forEach(value -> listing.add(command, name + " takes " + value));
        }
        if (argument.isMultiValue()) {
            listing.add(command, name + " may be repeated");
        }
        if (!argument.splitRegex().isEmpty()) {
            listing.add(command, name + " is split at " + argument.splitRegex());
        }
        if (argument.required()) {
            listing.require(command, name);
        }
    }

    private static Stream<String> valuesOf(Class<?> type) {
        if (type.isEnum()) {
            return Stream.of(type.getEnumConstants())
                    .map(constant -> '"' + constant.toString().toLowerCase(Locale.ROOT) + '"');
        }
        if (WHOLE_NUMBERS.contains(type)) {
            return Stream.of("a whole number");
        }
        return FRACTIONS.contains(type) ? Stream.of("a whole number", "a fraction") : Stream.of("text");
    }
}
