/** Prints the results of commands as tables and JSON, and shows their progress. */
@NullMarked
package io.freshet.cli.output;

import org.jspecify.annotations.NullMarked;
