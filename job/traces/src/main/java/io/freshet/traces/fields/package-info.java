/** Detects which fields of a table hold the device id and the time. */
@NullMarked
package io.freshet.traces.fields;

import org.jspecify.annotations.NullMarked;
