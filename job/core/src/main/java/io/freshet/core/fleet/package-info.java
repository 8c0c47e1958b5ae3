/** The fleet file: sources, settings and limits. */
@NullMarked
package io.freshet.core.fleet;

import org.jspecify.annotations.NullMarked;
