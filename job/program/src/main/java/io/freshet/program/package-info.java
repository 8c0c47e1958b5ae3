/** What every Freshet program needs around its work: its fleet file, its output, and its end. */
@NullMarked
package io.freshet.program;

import org.jspecify.annotations.NullMarked;
