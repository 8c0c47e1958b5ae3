/** Reads and converts saved state. Only this module knows the formats of earlier releases. */
@NullMarked
package io.freshet.upgrade;

import org.jspecify.annotations.NullMarked;
