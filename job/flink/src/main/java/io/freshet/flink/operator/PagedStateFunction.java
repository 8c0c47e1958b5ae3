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
 * <p>Flink's keyed state holds that object as numbered byte arrays, called pages. The object loads
 * them when its key is first seen, and writes back the changed ones just before each checkpoint, so
 * a slot never waits on the state backend. The heap backend shares the arrays with the object,
 * which may therefore change them in place only while no checkpoint is being written.
 */
public abstract class PagedStateFunction<K, S extends PagedState, I, O>
    extends KeyedProcessFunction<K, I, O> implements FlinkInternals.WritesBack<K> {
  private static final long serialVersionUID = 1L;

  private transient MapState<Integer, byte[]> pages;
  private transient Map<K, S> loaded;
  private transient Set<K> changed;
  private transient List<Future<?>> snapshots;

  /** The function's only Flink keyed state: the current key's byte arrays, by page number. */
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

  abstract S create(K key);

  /** Called after a key's state has been created and its stored pages, if any, have been loaded. */
  void onLoaded(S state) {}

  /** Whether this state is unlikely to be used again, and can be unloaded after a checkpoint. */
  boolean isDormant(S state) {
    return false;
  }

  /** The current key's state, loaded on first use. Changes are saved at the next checkpoint. */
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

  /** Whether the current key has any state, either loaded or in Flink's state backend. */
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
