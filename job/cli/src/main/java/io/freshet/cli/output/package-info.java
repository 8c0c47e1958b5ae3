/** What every command shares: reading files, and printing tables, JSON and progress. */
@NullMarked
package io.freshet.cli.output;

import org.jspecify.annotations.NullMarked;
