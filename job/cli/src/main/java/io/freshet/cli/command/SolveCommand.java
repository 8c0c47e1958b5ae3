package io.freshet.cli.command;

import picocli.CommandLine.Command;

/** {@code freshet solve}. */
@Command(name = "solve", hidden = true)
public final class SolveCommand {}
