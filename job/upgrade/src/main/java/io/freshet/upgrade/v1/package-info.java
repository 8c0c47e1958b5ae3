/** What is kept of release 0.1.0: the reader of its keyed state, and its adaptive policy. */
@NullMarked
package io.freshet.upgrade.v1;

import org.jspecify.annotations.NullMarked;
