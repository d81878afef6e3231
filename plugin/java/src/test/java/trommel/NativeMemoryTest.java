package trommel;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static trommel.Databases.assertContains;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Filter;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;

/** Counts the native policies that are alive, through weak references to them. */
final class NativeMemoryTest {
  private final List<Long> policies = new ArrayList<>();

  @TempDir Path path;

  @Test
  void discardedOptionsFreeTheirPolicy() {
    List<Options> all = new ArrayList<>();
    for (int i = 0; i < 1_000; i++) {
      all.add(configuredOptions("trommel:10"));
    }
    System.gc();
    assertEquals(1_000, livePolicies());
    all.forEach(Options::close);
    all.clear();
    await()
        .atMost(Duration.ofMinutes(2))
        .untilAsserted(
            () -> {
              System.gc();
              assertEquals(0, livePolicies());
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"trommel:10", "trommel:fit"})
  void aClosedDatabaseFreesItsPolicyAndLeavesTheReport(String policy) throws Exception {
    for (int round = 0; round < 5; round++) {
      Options options = configuredOptions(policy);
      try (RocksDB db = RocksDB.open(options, path.toString())) {
        filter(options).close();
        options.close();
        Databases.write(db, db.getDefaultColumnFamily(), 200);
        Databases.read(db, db.getDefaultColumnFamily(), 200);
        assertEquals(1, livePolicies());
        assertContains(path.toString(), Trommel.report());
      }
      assertEquals(0, livePolicies());
      assertFalse(Trommel.report().contains(path.toString()));
    }
  }

  private Options configuredOptions(String policy) {
    Options options = new Options().setCreateIfMissing(true);
    options.setTableFormatConfig(new BlockBasedTableConfig().setNoBlockCache(true));
    Trommel.configure(options, policy);
    policies.add(PolicyFilter.watch(filter(options).getNativeHandle()));
    return options;
  }

  private static Filter filter(Options options) {
    return ((BlockBasedTableConfig) options.tableFormatConfig()).filterPolicy();
  }

  private long livePolicies() {
    return policies.stream().filter(PolicyFilter::isAlive).count();
  }
}
