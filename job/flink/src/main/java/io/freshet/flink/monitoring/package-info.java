/** The job's Flink metrics and warnings. */
@NullMarked
package io.freshet.flink.monitoring;

import org.jspecify.annotations.NullMarked;
