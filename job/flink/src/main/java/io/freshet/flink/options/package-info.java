/** What an operator tells the job: the fleet file and the flags. */
@NullMarked
package io.freshet.flink.options;

import org.jspecify.annotations.NullMarked;
