/** What Freshet's commands share: reading the fleet file, printing results, and shutting down. */
@NullMarked
package io.freshet.program;

import org.jspecify.annotations.NullMarked;
