/** The register maps of Modbus devices: what a poll asks for, and what the answers mean. */
@NullMarked
package io.freshet.core.modbus;

import org.jspecify.annotations.NullMarked;
