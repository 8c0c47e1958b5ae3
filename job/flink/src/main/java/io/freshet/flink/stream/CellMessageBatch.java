package io.freshet.flink.stream;

import io.freshet.core.message.ParsedMessage;
import java.util.List;

/** The messages of one cell that were fetched together, and so cross the network together. */
public record CellMessageBatch(String cell, List<ParsedMessage> messages) {}
