/** One class for each command. */
@NullMarked
package io.freshet.cli.command;

import org.jspecify.annotations.NullMarked;
