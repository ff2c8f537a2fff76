package io.headgate.app.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The {@code headgate} command without its subcommands, which inherit its options. */
@Command(
        name = "headgate",
        description = "Real-time optimisation of water operations on Kafka.",
        mixinStandardHelpOptions = true,
        versionProvider = Headgate.Version.class,
        scope = ScopeType.INHERIT)
class RootCommand {}
