package trommel.flink;

import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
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
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import trommel.Meter;
import trommel.examples.FlinkDeduplication;

/**
 * A cluster in this process, with 128 MB of managed memory, that runs the deduplication example.
 */
final class Cluster {
  static final String FACTORY = "state.backend.rocksdb.options-factory";

  // The tasks run in this process, and report through these.
  private static final AtomicLong firstSeen = new AtomicLong();
  private static volatile Meter meter;

  private final MiniCluster cluster;
  private final Path folder;
  private final int tasks;

  /** What a job passed on, and what it read. */
  record Result(long newKeys, Meter meter) {}

  /** Flink's own options, with the meter. */
  public static final class MeasuredDefault implements RocksDBOptionsFactory {
    private static final long serialVersionUID = 1L;

    @Override
    public DBOptions createDBOptions(DBOptions database, Collection<AutoCloseable> handles) {
      meter.attach(database);
      return database;
    }

    @Override
    public ColumnFamilyOptions createColumnOptions(
        ColumnFamilyOptions family, Collection<AutoCloseable> handles) {
      return family;
    }
  }

  /** A user's own factory, which extends Trommel's. */
  public static final class MeasuredTrommel extends TrommelOptionsFactory {
    private static final long serialVersionUID = 1L;

    @Override
    public DBOptions createDBOptions(DBOptions database, Collection<AutoCloseable> handles) {
      meter.attach(database);
      return super.createDBOptions(database, handles);
    }
  }

  /** Each job has one task in each of the cluster's slots. */
  Cluster(Path folder, int tasks) throws Exception {
    this.folder = folder;
    this.tasks = tasks;
    Configuration configuration = FlinkDeduplication.localRocksDb();
    configuration.setString("taskmanager.memory.managed.size", "128m");
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(configuration)
                .setCommonBindAddress("127.0.0.1")
                .setNumSlotsPerTaskManager(tasks)
                .build());
    cluster.start();
  }

  /** Runs a job of one task over the first keys, and returns the path of its checkpoint. */
  String checkpoint(Map<String, String> settings, long keys) throws Exception {
    StreamExecutionEnvironment flink = environment(settings).setParallelism(1);
    JobGraph job =
        job(flink, flink.fromSequence(0, Long.MAX_VALUE - 1).filter(key -> idleAfter(keys, key)));
    cluster.submitJob(job).get();
    await().atMost(Duration.ofMinutes(30)).until(() -> firstSeen.get() == keys);
    String checkpoint = cluster.triggerCheckpoint(job.getJobID()).get();
    cluster.cancelJob(job.getJobID()).get();
    cluster.requestJobResult(job.getJobID()).get();
    return checkpoint;
  }

  /** Runs a job over the keys in [from, to), from a checkpoint unless that is null. */
  Result run(Map<String, String> settings, String checkpoint, long from, long to) throws Exception {
    StreamExecutionEnvironment flink = environment(settings).setParallelism(tasks);
    if (checkpoint != null) {
      flink.configure(
          Configuration.fromMap(
              Map.of(
                  "execution.state-recovery.path",
                  checkpoint,
                  "execution.state-recovery.ignore-unclaimed-state",
                  "true")));
    }
    cluster.executeJobBlocking(job(flink, flink.fromSequence(from, to - 1).uid("again")));
    return new Result(firstSeen.get(), meter);
  }

  void stop() throws Exception {
    cluster.close();
  }

  private StreamExecutionEnvironment environment(Map<String, String> settings) {
    Configuration configuration = FlinkDeduplication.localRocksDb();
    configuration.setString("execution.checkpointing.dir", folder.toUri().toString());
    configuration.setString("execution.checkpointing.incremental", "true");
    configuration.setString(
        "execution.checkpointing.externalized-checkpoint-retention", "RETAIN_ON_CANCELLATION");
    configuration.setString("restart-strategy.type", "none");
    settings.forEach(configuration::setString);
    return new StreamExecutionEnvironment(configuration);
  }

  /** Deduplicates the numbers, after scattering them over the key space. */
  private static JobGraph job(StreamExecutionEnvironment flink, DataStream<Long> numbers) {
    firstSeen.set(0);
    meter = new Meter();
    FlinkDeduplication.deduplicate(numbers.map(number -> number * 0x9e3779b97f4a7c15L))
        .map(unused -> firstSeen.incrementAndGet())
        .sinkTo(new DiscardingSink<>());
    return flink.getStreamGraph().getJobGraph();
  }

  private static boolean idleAfter(long keys, long number) throws InterruptedException {
    if (number >= keys) {
      Thread.sleep(10);
    }
    return number < keys;
  }
}
