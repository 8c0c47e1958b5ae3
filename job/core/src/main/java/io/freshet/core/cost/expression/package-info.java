/** Parses a cost expression, and expands it into terms that have closed forms. */
@NullMarked
package io.freshet.core.cost.expression;

import org.jspecify.annotations.NullMarked;
