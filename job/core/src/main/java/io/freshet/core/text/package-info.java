/** Reading what people write, and quoting it back safely. */
@NullMarked
package io.freshet.core.text;

import org.jspecify.annotations.NullMarked;
