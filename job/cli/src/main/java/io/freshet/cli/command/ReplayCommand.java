package io.freshet.cli.command;

import picocli.CommandLine.Command;

/** {@code freshet replay}. */
@Command(name = "replay", hidden = true)
public final class ReplayCommand {}
