/** The subcommands of {@code freshet}, and the options that they share. */
@NullMarked
package io.freshet.cli.command;

import org.jspecify.annotations.NullMarked;
