/** How the policies compare on recorded and simulated links. */
@NullMarked
package io.freshet.bench.policy;

import org.jspecify.annotations.NullMarked;
