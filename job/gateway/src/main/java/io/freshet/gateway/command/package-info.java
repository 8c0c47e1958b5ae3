/** The commands {@code gateway} and {@code status}, which both distributions have. */
@NullMarked
package io.freshet.gateway.command;

import org.jspecify.annotations.NullMarked;
