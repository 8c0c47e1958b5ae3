/** The transport to devices on an MQTT 3.1.1 broker. */
@NullMarked
package io.freshet.gateway.mqtt;

import org.jspecify.annotations.NullMarked;
