/** The transport to Modbus devices: over TCP, as RTU frames over TCP, or on a serial port. */
@NullMarked
package io.freshet.gateway.modbus;

import org.jspecify.annotations.NullMarked;
