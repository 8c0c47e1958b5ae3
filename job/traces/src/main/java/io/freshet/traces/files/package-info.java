/** Finds the tables in files, folders, archives and workbooks. */
@NullMarked
package io.freshet.traces.files;

import org.jspecify.annotations.NullMarked;
