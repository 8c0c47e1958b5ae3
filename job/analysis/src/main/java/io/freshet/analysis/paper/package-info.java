/** The paper's twelve settings and two divergent examples, computed anew. */
@NullMarked
package io.freshet.analysis.paper;

import org.jspecify.annotations.NullMarked;
