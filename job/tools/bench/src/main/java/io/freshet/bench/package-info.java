/** The benchmarks of {@code deploy/bench}. Figures are ratios to a baseline in the same run. */
@NullMarked
package io.freshet.bench;

import org.jspecify.annotations.NullMarked;
