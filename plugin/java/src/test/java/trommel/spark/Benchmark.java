package trommel.spark;

import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.LongStream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.streaming.state.RocksDB;
import org.apache.spark.sql.execution.streaming.state.RocksDBStateStoreProvider;
import trommel.Meter;

/**
 * Counts what {@code dropDuplicates} reads, in 30 batches of distinct keys.
 *
 * <p>Usage: Benchmark POLICY|default KEYS
 */
public final class Benchmark {
  private static final int BATCHES = 30;
  private static final Meter METER = new Meter();
  private static final Set<RocksDB> METERED = ConcurrentHashMap.newKeySet();

  /** Spark's provider, with the meter. */
  public static final class MeasuredDefault extends RocksDBStateStoreProvider {
    @Override
    public RocksDB rocksDB() {
      return metered(super.rocksDB());
    }
  }

  /** Trommel's provider, with the meter. */
  public static final class MeasuredTrommel extends TrommelStateStoreProvider {
    @Override
    public RocksDB rocksDB() {
      return metered(super.rocksDB());
    }
  }

  private Benchmark() {}

  public static void main(String[] arguments) throws Exception {
    if (arguments.length != 2) {
      System.err.println("Usage: Benchmark POLICY|default KEYS");
      System.exit(2);
    }
    long keys = Long.parseLong(arguments[1]);
    Meter.playInTemporaryFolder(folder -> play(folder, arguments[0], keys));
  }

  private static void play(Path folder, String policy, long keys) throws Exception {
    try (SparkSession spark = Query.localSpark(folder)) {
      Class<?> provider = policy.equals("default") ? MeasuredDefault.class : MeasuredTrommel.class;
      spark.conf().set(Query.PROVIDER, provider.getName());
      spark.conf().set(Query.POLICY, policy);
      Query query = new Query(spark, folder);
      for (long batch = 0; batch < BATCHES; batch++) {
        query.add(LongStream.range(keys * batch / BATCHES, keys * (batch + 1) / BATCHES));
      }
      query.run();
      METER.print();
    }
  }

  /** Attaches the meter when Spark first asks for the store, which is before Trommel is set. */
  private static RocksDB metered(RocksDB store) {
    if (METERED.add(store)) {
      METER.attach(store.rocksDbOptions());
    }
    return store;
  }
}
