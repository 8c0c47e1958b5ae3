/** Policies: what each source's claim to the next poll is worth. */
@NullMarked
package io.freshet.core.policy;

import org.jspecify.annotations.NullMarked;
