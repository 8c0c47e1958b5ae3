/** Writes a comparison to a file: a self-contained page, or CSV. */
@NullMarked
package io.freshet.analysis.report;

import org.jspecify.annotations.NullMarked;
