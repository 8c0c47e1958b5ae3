/** Records a run's Kafka topics, and checks that a replay gives the same commands. */
@NullMarked
package io.freshet.cli.audit;

import org.jspecify.annotations.NullMarked;
