package io.freshet.upgrade;

import io.freshet.core.state.PagedState;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.embedded.EmbeddedFlink;
import io.freshet.embedded.RunningJob;
import io.freshet.flink.Topology;
import io.freshet.flink.operator.PagedStateFunction;
import io.freshet.flink.state.SavedState;
import io.freshet.flink.wire.ShardKey;
import io.freshet.program.CommandLifetime;
import io.freshet.upgrade.v1.StateV1Converter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.state.api.OperatorIdentifier;
import org.apache.flink.state.api.OperatorTransformation;
import org.apache.flink.state.api.SavepointReader;
import org.apache.flink.state.api.SavepointWriter;
import org.apache.flink.state.api.functions.KeyedStateBootstrapFunction;
import org.apache.flink.state.api.functions.KeyedStateReaderFunction;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.apache.flink.util.function.SerializableFunction;
import org.apache.flink.util.function.ThrowingConsumer;

/** Reads and writes savepoints with Flink's State Processor API, on an embedded cluster. */
public final class SavepointProcessor {
  private static final TypeInformation<StatePage> PAGE_TYPE = TypeInformation.of(StatePage.class);

  private final EmbeddedFlink flink;
  private final StatePageFile file;

  /** Starts an embedded Flink cluster, which stops when {@code lifetime} is closed. */
  public SavepointProcessor(CommandLifetime lifetime) {
    Path scratch = lifetime.scratchFolder();
    flink = lifetime.own(EmbeddedFlink.start(scratch, 8, Map.of()));
    file = new StatePageFile(scratch.resolve("pages").toString());
  }

  /** Returns the state of every cell, converted to the current format and sorted by name. */
  public List<CellState> read(SavedState state) throws IOException {
    String backend = state.metadata().inRocksDbFiles() ? "rocksdb" : "hashmap";
    try {
      run(backend, env -> pagesOf(SavepointReader.read(env, state.path()), state).sinkTo(file));
    } catch (IllegalStateException | UncheckedIOException e) {
      throw new BadInputException(
          "cannot read the state in "
              + UserText.quoted(state.path())
              + " ("
              + RunningJob.rootMessage(e)
              + "); check that all its files are there, and that an incremental checkpoint was not"
              + " moved",
          e);
    }
    Map<String, CellState> cells = new TreeMap<>(UserText.CODE_POINT_ORDER);
    file.forEach(
        page ->
            cells
                .computeIfAbsent(page.cell(), CellState::new)
                .pagesOf(page.owner())
                .put(page.number(), page.bytes()));
    if (state.needsMigration()) {
      cells.replaceAll((name, cell) -> StateV1Converter.convert(cell));
    }
    return List.copyOf(cells.values());
  }

  /** Writes a copy of {@code old} in which {@code cells} replace the keyed state. */
  public void write(SavedState old, List<CellState> cells, String target) throws IOException {
    file.write(cells);
    StatePageFile source = file;
    run(
        "hashmap",
        env -> {
          DataStream<StatePage> pages =
              env.fromSequence(0, 0)
                  .flatMap((unused, out) -> source.forEach(out::collect), PAGE_TYPE);
          SavepointWriter writer = SavepointWriter.fromExistingSavepoint(env, old.path());
          Stream.of(
                  Topology.SEQUENCER_UID,
                  Topology.SHARDS_UID,
                  StateV1Converter.SHARDS_UID,
                  StateV1Converter.DISPATCHER_UID)
              .forEach(uid -> writer.removeOperator(OperatorIdentifier.forUid(uid)));
          if (old.needsMigration()) {
            // In state format 1 the metrics window had other types, and was empty at checkpoints.
            writer.removeOperator(OperatorIdentifier.forUid(Topology.METRICS_UID));
          }
          writer
              .withOperator(
                  OperatorIdentifier.forUid(Topology.SEQUENCER_UID),
                  OperatorTransformation.bootstrapWith(
                          pages.filter(page -> page.owner() == StatePage.SEQUENCER))
                      .keyBy(StatePage::cell, Types.STRING)
                      .transform(new StatePageWriter<>()))
              .withOperator(
                  OperatorIdentifier.forUid(Topology.SHARDS_UID),
                  OperatorTransformation.bootstrapWith(pages.filter(page -> page.owner() >= 0))
                      .keyBy(
                          page -> ShardKey.of(page.cell(), page.owner(), page.shards()),
                          TypeInformation.of(ShardKey.class))
                      .transform(new StatePageWriter<>()))
              .write(target);
        });
  }

  // Flink's union takes varargs of a generic type.
  @SuppressWarnings("unchecked")
  private static DataStream<StatePage> pagesOf(SavepointReader reader, SavedState state)
      throws IOException {
    DataStream<StatePage> sequencers =
        readByCell(reader, Topology.SEQUENCER_UID, StatePage.SEQUENCER);
    return state.needsMigration()
        ? sequencers.union(
            read(reader, StateV1Converter.SHARDS_UID, Types.STRING, StateV1Converter::shardOf),
            readByCell(reader, StateV1Converter.DISPATCHER_UID, StateV1Converter.DISPATCHER))
        : sequencers.union(
            read(
                reader,
                Topology.SHARDS_UID,
                TypeInformation.of(ShardKey.class),
                key -> new PageOwner(key.cell(), key.shard())));
  }

  private static DataStream<StatePage> readByCell(SavepointReader reader, String uid, int owner)
      throws IOException {
    return read(reader, uid, Types.STRING, cell -> new PageOwner(cell, owner));
  }

  private static <K> DataStream<StatePage> read(
      SavepointReader reader,
      String uid,
      TypeInformation<K> keyType,
      SerializableFunction<K, PageOwner> ownerOf)
      throws IOException {
    return reader.readKeyedState(
        OperatorIdentifier.forUid(uid), new StatePageReader<>(ownerOf), keyType, PAGE_TYPE);
  }

  private void run(String backend, ThrowingConsumer<StreamExecutionEnvironment, IOException> job) {
    Map<String, String> settings =
        Map.of("state.backend.type", backend, "restart-strategy.type", "none");
    flink
        .submit(
            1,
            settings,
            (env, unused) -> {
              try {
                job.accept(env);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            })
        .awaitFinished();
  }

  /** Whose state a Flink key holds: the cell, and a shard number or a negative operator code. */
  public record PageOwner(String cell, int number) {}

  private static final class StatePageReader<K> extends KeyedStateReaderFunction<K, StatePage> {
    private static final long serialVersionUID = 1L;

    private final SerializableFunction<K, PageOwner> ownerOf;
    private transient MapState<Integer, byte[]> pages;

    StatePageReader(SerializableFunction<K, PageOwner> ownerOf) {
      this.ownerOf = ownerOf;
    }

    @Override
    public void open(OpenContext context) {
      pages = PagedStateFunction.pagesIn(getRuntimeContext());
    }

    @Override
    public void readKey(K key, KeyedStateReaderFunction.Context context, Collector<StatePage> out)
        throws Exception {
      PageOwner owner = ownerOf.apply(key);
      for (Map.Entry<Integer, byte[]> page : pages.entries()) {
        out.collect(new StatePage(owner.cell(), owner.number(), 0, page.getKey(), page.getValue()));
      }
    }
  }

  private static final class StatePageWriter<K> extends KeyedStateBootstrapFunction<K, StatePage> {
    private static final long serialVersionUID = 1L;

    private transient MapState<Integer, byte[]> pages;

    @Override
    public void open(OpenContext context) {
      pages = PagedStateFunction.pagesIn(getRuntimeContext());
    }

    @Override
    public void processElement(StatePage page, Context context) throws Exception {
      pages.put(page.number(), page.bytes());
      if (page.number() == PagedState.HEADER) {
        // Wakes the operator after the restore, even if no message comes: it may have a waiting
        // tick or an unfinished metrics report.
        context.timerService().registerProcessingTimeTimer(0);
      }
    }
  }
}
