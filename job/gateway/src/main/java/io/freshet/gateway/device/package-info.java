/** Keeps track of the devices, and judges their messages in the same way for every transport. */
@NullMarked
package io.freshet.gateway.device;

import org.jspecify.annotations.NullMarked;
