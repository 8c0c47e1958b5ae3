package io.freshet.cli.command;

import picocli.CommandLine.Command;

/** {@code freshet simulate}. */
@Command(name = "simulate", hidden = true)
public final class SimulateCommand {}
