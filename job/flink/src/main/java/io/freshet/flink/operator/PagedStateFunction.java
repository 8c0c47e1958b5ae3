package io.freshet.flink.operator;

import static java.util.Objects.requireNonNull;

import io.freshet.core.state.PagedState;
import io.freshet.flink.internals.FlinkInternals;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;

/**
 * A keyed function whose state for each key is one {@link PagedState} object.
 *
 * <p>The keyed state holds the pages. The object takes them when its key is first seen, works on
 * them directly, and puts those that changed back just before each checkpoint. So a slot never
 * waits on the state backend. The heap backend holds the very same arrays, which is why they are
 * reclaimed only when no checkpoint is being written.
 */
public abstract class PagedStateFunction<K, S extends PagedState, I, O>
    extends KeyedProcessFunction<K, I, O> implements FlinkInternals.WritesBack<K> {
  private static final long serialVersionUID = 1L;

  private transient MapState<Integer, byte[]> pages;
  private transient Map<K, S> loaded;
  private transient Set<K> changed;
  private transient List<Future<?>> snapshots;

  /** The one keyed state of every such function: its pages by number. */
  public static MapState<Integer, byte[]> pagesIn(RuntimeContext context) {
    return context.getMapState(FlinkInternals.pageMap("pages"));
  }

  @Override
  public void open(OpenContext context) throws IOException {
    pages = pagesIn(getRuntimeContext());
    loaded = new HashMap<>();
    changed = new HashSet<>();
    snapshots = new ArrayList<>();
  }

  /** Creates the empty state of a key. */
  abstract S create(K key);

  /** Called after a key's state has been created and its stored pages, if any, have been loaded. */
  void onLoaded(S state) {}

  /**
   * Whether this key's state is unlikely to be used again, so that it can leave the cache after a
   * checkpoint.
   */
  boolean isDormant(S state) {
    return false;
  }

  /** The object of the current key, which the caller may change. */
  final S state(K key) throws Exception {
    changed.add(key);
    S state = loaded.get(key);
    if (state == null) {
      state = create(key);
      Map<Integer, byte[]> stored = new HashMap<>();
      pages.entries().forEach(page -> stored.put(page.getKey(), page.getValue()));
      if (!stored.isEmpty()) {
        state.load(stored);
      }
      loaded.put(key, state);
      onLoaded(state);
    }
    snapshots.removeIf(Future::isDone);
    if (snapshots.isEmpty()) {
      state.reclaimPages();
    }
    return state;
  }

  @Override
  public final void onSnapshot(Future<?> written) {
    snapshots.removeIf(Future::isDone);
    snapshots.add(written);
  }

  /** Whether the current key has an object, or pages for one. */
  final boolean hasState(K key) throws Exception {
    return loaded.containsKey(key) || !pages.isEmpty();
  }

  /** Frees all state of the current key. */
  final void drop(K key) {
    loaded.remove(key);
    changed.remove(key);
    pages.clear();
  }

  @Override
  public final void writeBack(Consumer<K> setCurrentKey) {
    for (K key : changed) {
      setCurrentKey.accept(key);
      S state = requireNonNull(loaded.get(key));
      state.save(this::store);
      if (isDormant(state)) {
        loaded.remove(key);
      }
    }
    changed.clear();
  }

  private void store(int number, byte[] page) {
    try {
      if (page.length == 0) {
        pages.remove(number);
      } else {
        pages.put(number, page);
      }
    } catch (Exception e) {
      throw new IllegalStateException("cannot write keyed state", e);
    }
  }
}
