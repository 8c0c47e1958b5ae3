/** Tells which fields of a table are the device id and the time. */
@NullMarked
package io.freshet.traces.fields;

import org.jspecify.annotations.NullMarked;
