/** Parses CSV, JSON and log files into rows of named fields, and parses their values and times. */
@NullMarked
package io.freshet.traces.rows;

import org.jspecify.annotations.NullMarked;
