/** Reads trace files (link traces, K7 files, telemetry logs and recordings) for replay. */
@NullMarked
package io.freshet.traces;

import org.jspecify.annotations.NullMarked;
