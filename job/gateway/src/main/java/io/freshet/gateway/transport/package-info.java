/** The interface between the gateway and a way of reaching devices, such as MQTT. */
@NullMarked
package io.freshet.gateway.transport;

import org.jspecify.annotations.NullMarked;
