/**
 * Puts a cell's messages from several Kafka topics in slot order. All later steps are
 * deterministic.
 */
@NullMarked
package io.freshet.core.sequence;

import org.jspecify.annotations.NullMarked;
