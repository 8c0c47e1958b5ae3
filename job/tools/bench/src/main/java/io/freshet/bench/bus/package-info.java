/** Freshet against an ordinary poller, live on a mock Modbus line. */
@NullMarked
package io.freshet.bench.bus;

import org.jspecify.annotations.NullMarked;
