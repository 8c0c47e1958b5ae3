/** What a task reads before its first tick: the fleet file, and the earlier source changes. */
@NullMarked
package io.freshet.flink.startup;

import org.jspecify.annotations.NullMarked;
