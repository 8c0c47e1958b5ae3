/** Turns a file as people have it into rows of named fields, whatever the rows mean. */
@NullMarked
package io.freshet.traces.rows;

import org.jspecify.annotations.NullMarked;
