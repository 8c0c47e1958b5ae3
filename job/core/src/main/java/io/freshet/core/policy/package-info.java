/** The scheduling policies. Each gives every source a score, and the highest scores are polled. */
@NullMarked
package io.freshet.core.policy;

import org.jspecify.annotations.NullMarked;
