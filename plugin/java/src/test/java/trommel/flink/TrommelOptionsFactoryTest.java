package trommel.flink;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static trommel.Databases.assertContains;
import static trommel.flink.Cluster.FACTORY;

import java.nio.file.Path;
import java.util.Map;
import javax.management.InstanceNotFoundException;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.memory.OpaqueMemoryResource;
import org.apache.flink.state.rocksdb.EmbeddedRocksDBStateBackend;
import org.apache.flink.state.rocksdb.PredefinedOptions;
import org.apache.flink.state.rocksdb.RocksDBMemoryControllerUtils;
import org.apache.flink.state.rocksdb.RocksDBMemoryControllerUtils.RocksDBMemoryFactory;
import org.apache.flink.state.rocksdb.RocksDBOptionsFactory;
import org.apache.flink.state.rocksdb.RocksDBResourceContainer;
import org.apache.flink.util.ExceptionUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.TickerType;
import trommel.Databases;

/** The deduplication example on a local cluster, with Flink's own fork of RocksDB. */
final class TrommelOptionsFactoryTest {
  private static final String TROMMEL = "trommel.flink.TrommelOptionsFactory";
  private static final String PARTITIONED =
      "state.backend.rocksdb.memory.partitioned-index-filters";
  private static final long KEYS = 50_000;

  @TempDir static Path checkpoints;
  private static Cluster cluster;

  @TempDir Path folder;

  @BeforeAll
  static void startCluster() throws Exception {
    RocksDB.loadLibrary();
    cluster = new Cluster(checkpoints, 2);
  }

  @AfterAll
  static void stopCluster() throws Exception {
    cluster.stop();
  }

  @Test
  void aRescaledJobLosesNoKeyAndWastesFewerReadsThanBloom() throws Exception {
    Map<String, String> bloom =
        Map.of(
            "state.backend.rocksdb.use-bloom-filter",
            "true",
            FACTORY,
            Cluster.MeasuredDefault.class.getName());
    long bloomWaste = rescale(bloom, bloom);
    long trommelWaste =
        rescale(
            Map.of(FACTORY, TROMMEL, "trommel.policy", "trommel:10", PARTITIONED, "true"),
            Map.of(FACTORY, Cluster.MeasuredTrommel.class.getName()));
    String both = trommelWaste + " false positives against Bloom's " + bloomWaste;
    System.out.println(both);
    assertTrue(3 * trommelWaste < bloomWaste, both);
  }

  @Test
  void aMistypedPolicyFailsTheJobBeforeAnyTaskStarts() {
    Map<String, String> settings = Map.of(FACTORY, TROMMEL, "trommel.policy", "trommel:1o");
    String error =
        ExceptionUtils.stringifyException(
            assertThrows(Exception.class, () -> cluster.run(settings, null, 0, 10)));
    assertContains("The setting trommel.policy is invalid", error);
    assertContains("1o", error);
    assertFalse(error.contains("Could not restore"), error);
  }

  /** The backend is configured twice, as one that is passed as an object is. */
  @ParameterizedTest
  @CsvSource({
    "           , true,  false, trommel:fit",
    "trommel:7  , true,  false, trommel:7",
    "trommel:7  , true,  true,  trommel:7",
    "trommel:7  , false, true,  trommel:7",
    "trommel:fit, false, false, trommel:fit"
  })
  void thePolicyStaysAndIsPartitionedExactlyWhenFlinkCachesIt(
      String policy, boolean managed, boolean flinkPartitions, String expected) throws Exception {
    Configuration settings = Configuration.fromMap(Map.of(FACTORY, TROMMEL));
    settings.setString(PARTITIONED, Boolean.toString(flinkPartitions));
    if (policy != null) {
      settings.setString("trommel.policy", policy);
    }
    ClassLoader loader = getClass().getClassLoader();
    EmbeddedRocksDBStateBackend backend =
        new EmbeddedRocksDBStateBackend()
            .configure(settings, loader)
            .configure(new Configuration(), loader);

    RocksDBResourceContainer flink =
        flinkOptions(backend.getRocksDBOptions(), managed, flinkPartitions);
    try (Options options = new Options(flink.getDbOptions(), flink.getColumnOptions())) {
      RocksDB.open(options, folder.toString()).close();
      assertContains("databases", Databases.reportFromMBean());
    } finally {
      flink.close();
    }
    assertThrows(InstanceNotFoundException.class, Databases::reportFromMBean);
    assertContains("filter_policy=" + expected, Databases.optionsFile(folder));
    assertContains("partition_filters=" + managed, Databases.optionsFile(folder));
  }

  /** Sends two restored tasks the old keys and as many new ones, and counts false positives. */
  private static long rescale(Map<String, String> before, Map<String, String> after)
      throws Exception {
    Cluster.Result result = cluster.run(after, cluster.checkpoint(before, KEYS), 0, 2 * KEYS);
    assertEquals(KEYS, result.newKeys());
    assertTrue(result.meter().count(TickerType.BLOOM_FILTER_USEFUL) > 0.9 * KEYS);
    return result.meter().falsePositives();
  }

  /** Raw, because the type of Flink's shared resources is not public. */
  @SuppressWarnings({"rawtypes", "unchecked"})
  private static RocksDBResourceContainer flinkOptions(
      RocksDBOptionsFactory factory, boolean managed, boolean partitioned) {
    OpaqueMemoryResource memory = null;
    if (managed) {
      long bytes = 128 << 20;
      AutoCloseable shared =
          RocksDBMemoryControllerUtils.allocateRocksDBSharedResources(
              bytes, 0.5, 0.1, partitioned, RocksDBMemoryFactory.DEFAULT);
      memory = new OpaqueMemoryResource<>(shared, bytes, shared::close);
    }
    return new RocksDBResourceContainer(PredefinedOptions.DEFAULT, factory, memory);
  }
}
