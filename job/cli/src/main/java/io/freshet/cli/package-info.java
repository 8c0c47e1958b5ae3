/** The entry point of {@code deploy/freshet}. */
@NullMarked
package io.freshet.cli;

import org.jspecify.annotations.NullMarked;
