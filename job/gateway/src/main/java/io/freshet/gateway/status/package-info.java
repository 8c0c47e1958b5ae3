/** Works out from the Kafka topics how a running fleet is doing, for {@code freshet status}. */
@NullMarked
package io.freshet.gateway.status;

import org.jspecify.annotations.NullMarked;
