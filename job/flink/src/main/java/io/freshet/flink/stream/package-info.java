/** The records that travel between the operators, and their Flink serializers. */
@NullMarked
package io.freshet.flink.stream;

import org.jspecify.annotations.NullMarked;
