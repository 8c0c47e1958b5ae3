/** The job's command-line arguments: the fleet file and the flags. */
@NullMarked
package io.freshet.flink.options;

import org.jspecify.annotations.NullMarked;
