package io.freshet.cli.command;

import picocli.CommandLine.Command;

/** {@code freshet paper}. */
@Command(name = "paper", hidden = true)
public final class PaperCommand {}
