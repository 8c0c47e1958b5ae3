/**
 * Turns a cell's three racing topics into one ordered run of slots. After it, all is deterministic.
 */
@NullMarked
package io.freshet.core.sequence;

import org.jspecify.annotations.NullMarked;
