package io.freshet.core.text;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Builds {@link Node}s from the events of the JSON or YAML parser. The items of one top-level list
 * can be handed out as they come, so that a fleet of millions is never held as a tree.
 */
final class NodeBuilder {
  private static final int MAX_DEPTH = 64;

  private final Deque<Open> open = new ArrayDeque<>();
  private final @Nullable String streamedKey;
  private final Consumer<Node> streamed;
  private @Nullable Node root;

  NodeBuilder(@Nullable String streamedKey, Consumer<Node> streamed) {
    this.streamedKey = streamedKey;
    this.streamed = streamed;
  }

  void startMapping(int line) {
    push(new Open(new Node.Mapping(new LinkedHashMap<>(), line), false));
  }

  void startSequence(int line) {
    boolean streams =
        open.size() == 1 && streamedKey != null && streamedKey.equals(open.element().key);
    push(new Open(new Node.Sequence(new ArrayList<>(), line), streams));
  }

  /** Closes the innermost list or object, and returns it. */
  Node end() {
    Node node = open.pop().node;
    if (node instanceof Node.Mapping mapping && mapping.entries().containsKey("<<")) {
      merge(mapping.entries());
    }
    add(node);
    return node;
  }

  /** Adds a finished value; inside an object, every other one is a key. */
  void add(Node node) {
    Open parent = open.peek();
    if (parent == null) {
      if (root != null) {
        throw problem(node, "there is more after the end of the document; keep one document");
      }
      root = node;
    } else if (parent.node instanceof Node.Mapping mapping) {
      addEntry(parent, mapping, node);
    } else if (parent.streams) {
      streamed.accept(node);
    } else {
      ((Node.Sequence) parent.node).items().add(node);
    }
  }

  Node result() {
    if (root == null) {
      throw new BadInputException("it is empty");
    }
    return root;
  }

  private static void addEntry(Open parent, Node.Mapping mapping, Node node) {
    if (parent.key != null) {
      mapping.entries().put(parent.key, node);
      parent.key = null;
    } else if (!(node instanceof Node.Scalar key)) {
      throw problem(node, "a key must be a plain word, not " + node.describe());
    } else if (mapping.entries().containsKey(key.text())) {
      throw problem(node, "the key " + key.describe() + " is there twice; keep one");
    } else {
      parent.key = key.text();
    }
  }

  /** YAML's merge key: the object inherits the entries that it does not state itself. */
  private static void merge(Map<String, Node> entries) {
    Node merged = requireNonNull(entries.remove("<<"));
    for (Node from : merged instanceof Node.Sequence list ? list.items() : List.of(merged)) {
      if (!(from instanceof Node.Mapping mapping)) {
        throw problem(from, "'<<' must refer to an object, not " + from.describe());
      }
      mapping.entries().forEach(entries::putIfAbsent);
    }
  }

  private void push(Open container) {
    if (open.size() == MAX_DEPTH) {
      throw problem(container.node, "it is nested more than " + MAX_DEPTH + " levels deep");
    }
    open.push(container);
  }

  private static BadInputException problem(Node node, String message) {
    return new BadInputException("line " + node.line() + ": " + message);
  }

  private static final class Open {
    final Node node;
    final boolean streams;
    @Nullable String key;

    Open(Node node, boolean streams) {
      this.node = node;
      this.streams = streams;
    }
  }
}
