/** Keeps track of the devices, and interprets their messages, whatever the transport. */
@NullMarked
package io.freshet.gateway.device;

import org.jspecify.annotations.NullMarked;
