/** For transports with topics: fills in the templates, and finds who sent a message on a topic. */
@NullMarked
package io.freshet.gateway.topic;

import org.jspecify.annotations.NullMarked;
