/** The gateway, which sends ticks to the job, polls the commanded devices and sends receipts. */
@NullMarked
package io.freshet.gateway;

import org.jspecify.annotations.NullMarked;
