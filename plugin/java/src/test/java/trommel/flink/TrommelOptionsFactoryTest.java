package trommel.flink;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static trommel.Databases.assertContains;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.state.rocksdb.RocksDBOptionsFactory;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.ExceptionUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.IndexType;
import org.rocksdb.RocksDB;
import org.rocksdb.Statistics;
import org.rocksdb.TickerType;
import trommel.Databases;
import trommel.examples.FlinkDeduplication;

/** The deduplication example on a local cluster, with Flink's own fork of RocksDB. */
final class TrommelOptionsFactoryTest {
  private static final String FACTORY = "state.backend.rocksdb.options-factory";
  private static final String TROMMEL = "trommel.flink.TrommelOptionsFactory";
  private static final long KEYS = 50_000;

  // The tasks run in this process, and report through these.
  private static final AtomicLong firstSeen = new AtomicLong();
  private static final AtomicLong lostKeys = new AtomicLong();
  private static volatile Statistics statistics;
  private static MiniCluster cluster;

  @TempDir Path folder;

  /** Counts the work of Flink's own filters. */
  public static class MeasuredBloom implements RocksDBOptionsFactory {
    private static final long serialVersionUID = 1L;

    @Override
    public DBOptions createDBOptions(DBOptions database, Collection<AutoCloseable> handles) {
      return database.setStatistics(statistics);
    }

    @Override
    public ColumnFamilyOptions createColumnOptions(
        ColumnFamilyOptions family, Collection<AutoCloseable> handles) {
      return family;
    }
  }

  /** A user's own factory, which extends Trommel's. */
  public static class Measured extends TrommelOptionsFactory {
    private static final long serialVersionUID = 1L;

    @Override
    public DBOptions createDBOptions(DBOptions database, Collection<AutoCloseable> handles) {
      return super.createDBOptions(database.setStatistics(statistics), handles);
    }
  }

  /** The way to partitioned filters that the manual gives. */
  public static class Partitioned extends Measured {
    private static final long serialVersionUID = 1L;

    @Override
    public ColumnFamilyOptions createColumnOptions(
        ColumnFamilyOptions family, Collection<AutoCloseable> handles) {
      BlockBasedTableConfig table = (BlockBasedTableConfig) family.tableFormatConfig();
      table.setIndexType(IndexType.kTwoLevelIndexSearch).setPartitionFilters(true);
      return super.createColumnOptions(family.setTableFormatConfig(table), handles);
    }
  }

  @BeforeAll
  static void startCluster() throws Exception {
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(FlinkDeduplication.localRocksDb())
                .setCommonBindAddress("127.0.0.1")
                .setNumSlotsPerTaskManager(2)
                .build());
    cluster.start();
  }

  @AfterAll
  static void stopCluster() throws Exception {
    cluster.close();
  }

  @Test
  void aRestoredJobLosesNoKeyAndWastesFewerReadsThanBloom() throws Exception {
    Map<String, String> bloom =
        Map.of(
            "state.backend.rocksdb.use-bloom-filter",
            "true",
            FACTORY,
            MeasuredBloom.class.getName());
    long bloomWaste =
        restore(checkpoint(Map.of("state.backend.rocksdb.use-bloom-filter", "true")), bloom, 1);
    long trommelWaste =
        restore(checkpoint(Map.of(FACTORY, TROMMEL)), Map.of(FACTORY, Measured.class.getName()), 1);
    String both = trommelWaste + " false positives against Bloom's " + bloomWaste;
    System.out.println(both);
    assertTrue(3 * trommelWaste < bloomWaste, both);
  }

  @Test
  void partitionedFiltersSurviveARestoreWithMoreTasks() throws Exception {
    Map<String, String> settings = Map.of(FACTORY, Partitioned.class.getName());
    // Bloom filters of 10 bits per key would pass 1% of the new keys.
    assertTrue(restore(checkpoint(settings), settings, 2) < 0.005 * KEYS);
  }

  @ParameterizedTest
  @CsvSource({
    "trommel.policy, trommel:1o, 1o",
    "state.backend.rocksdb.memory.partitioned-index-filters, true, replace any filter"
  })
  void aSettingThatWouldLoseTheFiltersFailsTheJob(String key, String value, String cause) {
    Map<String, String> settings = Map.of(FACTORY, TROMMEL, key, value);
    Exception error =
        assertThrows(
            Exception.class,
            () -> {
              StreamExecutionEnvironment flink = environment(settings, 1);
              cluster.executeJobBlocking(job(flink, flink.fromSequence(0, 9), 0));
            });
    assertContains(cause, ExceptionUtils.stringifyException(error));
  }

  /** Runs a job until it has seen the first keys, and returns the path of its checkpoint. */
  private String checkpoint(Map<String, String> settings) throws Exception {
    StreamExecutionEnvironment flink = environment(settings, 1);
    JobGraph job =
        job(
            flink,
            flink
                .fromSequence(0, Long.MAX_VALUE - 1)
                .filter(TrommelOptionsFactoryTest::idleAfterKeys),
            0);
    cluster.submitJob(job).get();
    await().atMost(Duration.ofMinutes(5)).until(() -> firstSeen.get() == KEYS);
    String checkpoint = cluster.triggerCheckpoint(job.getJobID()).get();
    cluster.cancelJob(job.getJobID()).get();
    cluster.requestJobResult(job.getJobID()).get();
    return checkpoint;
  }

  /** Restores a job, sends it the old keys and as many new ones, and counts false positives. */
  private long restore(String checkpoint, Map<String, String> settings, int tasks)
      throws Exception {
    Map<String, String> all = new HashMap<>(settings);
    all.put("execution.state-recovery.path", checkpoint);
    all.put("execution.state-recovery.ignore-unclaimed-state", "true");
    StreamExecutionEnvironment flink = environment(all, tasks);
    cluster.executeJobBlocking(job(flink, flink.fromSequence(0, 2 * KEYS - 1).uid("again"), KEYS));
    assertEquals(0, lostKeys.get());
    assertEquals(KEYS, firstSeen.get());
    assertTrue(statistics.getTickerCount(TickerType.BLOOM_FILTER_USEFUL) > 0.9 * KEYS);
    return Databases.falsePositives(statistics);
  }

  private StreamExecutionEnvironment environment(Map<String, String> settings, int tasks) {
    Configuration configuration = FlinkDeduplication.localRocksDb();
    configuration.setString("execution.checkpointing.dir", folder.toUri().toString());
    configuration.setString("execution.checkpointing.incremental", "true");
    configuration.setString(
        "execution.checkpointing.externalized-checkpoint-retention", "RETAIN_ON_CANCELLATION");
    configuration.setString("restart-strategy.type", "none");
    settings.forEach(configuration::setString);
    return new StreamExecutionEnvironment(configuration).setParallelism(tasks);
  }

  /** Deduplicates the numbers. Those below {@code restored} should be known already. */
  private static JobGraph job(
      StreamExecutionEnvironment flink, DataStream<Long> numbers, long restored) {
    firstSeen.set(0);
    lostKeys.set(0);
    RocksDB.loadLibrary();
    statistics = new Statistics();
    FlinkDeduplication.deduplicate(numbers)
        .map(number -> (number < restored ? lostKeys : firstSeen).incrementAndGet())
        .sinkTo(new DiscardingSink<>());
    return flink.getStreamGraph().getJobGraph();
  }

  private static boolean idleAfterKeys(long number) throws InterruptedException {
    if (number >= KEYS) {
      Thread.sleep(10);
    }
    return number < KEYS;
  }
}
