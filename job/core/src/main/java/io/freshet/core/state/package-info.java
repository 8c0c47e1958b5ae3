/** The byte format in which the scheduler is stored. */
@NullMarked
package io.freshet.core.state;

import org.jspecify.annotations.NullMarked;
