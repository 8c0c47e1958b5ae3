/** Runs a cell's slots: ticks, polls and receipts. It has no threads, and is given the time. */
@NullMarked
package io.freshet.gateway.clock;

import org.jspecify.annotations.NullMarked;
