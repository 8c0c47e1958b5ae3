/**
 * The gateway to real devices. {@link io.freshet.cli.mqtt.MqttGateway} runs one {@code CellClock}
 * for each cell on a single thread, which never waits for either broker.
 */
@NullMarked
package io.freshet.cli.mqtt;

import org.jspecify.annotations.NullMarked;
