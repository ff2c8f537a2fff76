package io.headgate.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.schemas.AvroTypes;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. The exit status is 0 for an answer, 2 for bad input and 1 for a failure. */
@Command(
        subcommands = {
            DemoCommand.class,
            RunCommand.class,
            SolveCommand.class,
            SimulateCommand.class,
            ScheduleCommand.class,
            InitCommand.class,
            CheckCommand.class,
            ConnectCommand.class,
            SiteCommand.class,
            ImportCommand.class,
            ExportCommand.class,
            ForecastCommand.class,
            BacktestCommand.class,
            BillCommand.class,
            TailCommand.class,
            TopicsCommand.class,
            DeadLettersCommand.class
        })
public final class Headgate extends RootCommand {
    private Headgate() {}

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "headgate "
                        + requireNonNullElse(Headgate.class.getPackage().getImplementationVersion(), "(not packaged)")
            };
        }
    }

    public static void main(String[] arguments) {
        String level = System.getenv("HEADGATE_LOG");
        if (level != null) {
            System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", level);
            System.setProperty("org.slf4j.simpleLogger.log.io.headgate", level);
        }
        System.exit(run(writer(FileDescriptor.out), writer(FileDescriptor.err), arguments));
    }

    /** Straight to the descriptor: System.out would hide a closed pipe. */
    private static PrintWriter writer(FileDescriptor descriptor) {
        return new PrintWriter(new FileOutputStream(descriptor), true, UTF_8);
    }

    public static int run(PrintWriter out, PrintWriter err, String... arguments) {
        AvroTypes.trust();
        // Picocli would look for Groovy, which opens every jar.
        System.setProperty("picocli.disable.closures", "true");
        try {
            return parserFor(arguments)
                    .setOut(out)
                    .setErr(err)
                    .setCaseInsensitiveEnumValuesAllowed(true)
                    .setExpandAtFiles(false)
                    .setExecutionExceptionHandler((failure, command, parsed) -> report(failure, err))
                    .execute(arguments);
        } catch (OutOfMemoryError e) {
            err.println("Out of memory. Allow more, with for example JAVA_OPTS=-Xmx4g.");
            return 1;
        } finally {
            out.flush();
            err.flush();
        }
    }

    /** Describing every command would load most of the program, so one that is named first is described alone. */
    private static CommandLine parserFor(String[] arguments) {
        for (Class<?> command : Headgate.class.getAnnotation(Command.class).subcommands()) {
            if (arguments.length > 0
                    && command.getAnnotation(Command.class).name().equals(arguments[0])) {
                return new CommandLine(new RootCommand()).addSubcommand(command);
            }
        }
        return new CommandLine(new Headgate());
    }

    private static int report(Exception failure, PrintWriter err) {
        if (failure instanceof BadInputException || failure instanceof ConfigException) {
            err.println(failure.getMessage());
            return 2;
        }
        if (failure instanceof KafkaException
                || failure instanceof UncheckedIOException
                || failure instanceof ArithmeticException) {
            err.println(Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
                    .limit(5)
                    .map(Throwable::getMessage)
                    .filter(Objects::nonNull)
                    .distinct()
                    .collect(Collectors.joining("\n  because: ")));
        } else {
            failure.printStackTrace(err);
        }
        return 1;
    }
}
