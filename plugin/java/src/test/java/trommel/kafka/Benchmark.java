package trommel.kafka;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.apache.kafka.streams.state.Stores.keyValueStoreBuilder;
import static org.apache.kafka.streams.state.Stores.persistentKeyValueStore;
import static org.apache.kafka.streams.state.Stores.persistentWindowStore;
import static org.apache.kafka.streams.state.Stores.windowStoreBuilder;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.WindowStore;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WriteBufferManager;
import trommel.Meter;
import trommel.Trommel;

/**
 * Counts what Streams' own stores read. It calls them directly, so it needs no broker.
 *
 * <p>Usage: Benchmark deduplication|bounded|counts POLICY|default RECORDS
 */
public final class Benchmark {
  private static final int USERS = 200_000;
  private static final Duration WINDOW = ofMinutes(5);

  private static final Meter METER = new Meter();
  private static final Cache CACHE = new LRUCache(64 << 20, -1, false, 0.1);
  private static final WriteBufferManager MEMTABLES = new WriteBufferManager(32 << 20, CACHE);

  /** Adds the meter, bounds the memory as Kafka's manual does if asked, and calls Trommel's. */
  public static final class Setter extends TrommelConfigSetter {
    @Override
    public void setConfig(String store, Options options, Map<String, Object> configs) {
      METER.attach(options);
      if (configs.get("scene").equals("bounded")) {
        BlockBasedTableConfig table = (BlockBasedTableConfig) options.tableFormatConfig();
        table.setBlockCache(CACHE).setCacheIndexAndFilterBlocks(true);
        table.setCacheIndexAndFilterBlocksWithHighPriority(true).setPinTopLevelIndexAndFilter(true);
        options.setWriteBufferManager(MEMTABLES).setTableFormatConfig(table);
      }
      if (!configs.get("trommel.policy").equals("default")) {
        super.setConfig(store, options, configs);
      }
    }
  }

  private Benchmark() {}

  public static void main(String[] arguments) throws Exception {
    if (arguments.length != 3
        || !List.of("deduplication", "bounded", "counts").contains(arguments[0])) {
      System.err.println("Usage: Benchmark deduplication|bounded|counts POLICY|default RECORDS");
      System.exit(2);
    }
    int records = Integer.parseInt(arguments[2]);
    Meter.playInTemporaryFolder(folder -> play(folder, arguments[0], arguments[1], records));
  }

  private static void play(Path folder, String scene, String policy, int records) {
    Properties settings = new Properties();
    settings.putAll(Map.of("scene", scene, "trommel.policy", policy, "state.dir", "" + folder));
    settings.put("application.id", "benchmark");
    settings.put("bootstrap.servers", "127.0.0.1:0");
    settings.put("rocksdb.config.setter", Setter.class.getName());
    try (TopologyTestDriver driver = new TopologyTestDriver(topology(scene), settings)) {
      KeyValueStore<String, Long> seen = driver.getKeyValueStore("seen");
      KeyValueStore<String, Long> totals = driver.getKeyValueStore("totals");
      WindowStore<String, Long> windows = driver.getWindowStore("windows");
      Random random = new Random(1);
      for (int time = 0; time < records; time++) {
        // One record in eleven is a duplicate. Each two repeat one event from half as far in.
        String event = Broker.key(time % 11 == 10 ? time / 22 * 11 : time);
        if (seen.get(event) != null) {
          continue;
        }
        seen.put(event, (long) time);
        if (scene.equals("counts")) {
          String user = Broker.key(random.nextInt(USERS));
          long start = time - time % WINDOW.toMillis();
          totals.put(user, next(totals.get(user)));
          windows.put(user, next(windows.fetch(user, start)), start);
        }
      }
      METER.print();
      if (!policy.equals("default")) {
        System.out.println(Trommel.report());
      }
    }
  }

  private static long next(Long count) {
    return count == null ? 1 : count + 1;
  }

  private static Topology topology(String scene) {
    Topology topology = new Topology();
    topology.addSource("source", new StringDeserializer(), new StringDeserializer(), "events");
    topology.addProcessor("stores", Idle::new, "source");
    add(topology, keyValueStore("seen"));
    if (scene.equals("counts")) {
      add(topology, keyValueStore("totals"));
      add(
          topology,
          windowStoreBuilder(
              persistentWindowStore("windows", ofHours(1), WINDOW, false),
              Serdes.String(),
              Serdes.Long()));
    }
    return topology;
  }

  private static StoreBuilder<?> keyValueStore(String name) {
    return keyValueStoreBuilder(persistentKeyValueStore(name), Serdes.String(), Serdes.Long());
  }

  private static void add(Topology topology, StoreBuilder<?> store) {
    topology.addStateStore(store.withLoggingDisabled(), "stores");
  }

  private static final class Idle implements Processor<Object, Object, Void, Void> {
    @Override
    public void process(org.apache.kafka.streams.processor.api.Record<Object, Object> unused) {}
  }
}
