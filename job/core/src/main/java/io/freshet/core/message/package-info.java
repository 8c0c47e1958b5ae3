/** The messages on the Kafka topics, and their JSON. */
@NullMarked
package io.freshet.core.message;

import org.jspecify.annotations.NullMarked;
