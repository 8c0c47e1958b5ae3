/**
 * The commands {@code gateway} and {@code status}, which the full archive and the small gateway
 * archive share.
 */
@NullMarked
package io.freshet.gateway.command;

import org.jspecify.annotations.NullMarked;
