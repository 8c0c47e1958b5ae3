/** The file in which {@code freshet record} saves a run's topics. */
@NullMarked
package io.freshet.traces.recording;

import org.jspecify.annotations.NullMarked;
