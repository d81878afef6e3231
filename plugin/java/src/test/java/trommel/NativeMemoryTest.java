package trommel;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;

/** Repeats some work, and checks that the process stops growing. */
final class NativeMemoryTest {
  private static final int ROUNDS = 5;

  @TempDir Path path;

  @Test
  void discardedOptionsFreeTheirPolicy() throws Throwable {
    // The process can grow in steps of 64 MiB, so a round must leak more than that.
    assertGrowsLessThan(100, 100_000, () -> configuredOptions().close());
  }

  @Test
  void closedDatabasesFreeEverything() throws Throwable {
    assertGrowsLessThan(
        10_000,
        50,
        () -> {
          try (Options options = configuredOptions();
              RocksDB db = RocksDB.open(options, path.toString())) {
            ((BlockBasedTableConfig) options.tableFormatConfig()).filterPolicy().close();
            Databases.write(db, db.getDefaultColumnFamily(), 200);
            Databases.read(db, db.getDefaultColumnFamily(), 200);
          }
        });
  }

  private static Options configuredOptions() {
    Options options = new Options().setCreateIfMissing(true).setKeepLogFileNum(1);
    options.setTableFormatConfig(new BlockBasedTableConfig().setNoBlockCache(true));
    Trommel.configure(options, "trommel:10");
    return options;
  }

  /** A leak grows the process in every round, whereas the JVM's own growth comes and goes. */
  private static void assertGrowsLessThan(long bytesPerCall, int calls, Executable work)
      throws Throwable {
    long leastGrowth = Long.MAX_VALUE;
    for (int round = 0; round < ROUNDS && leastGrowth >= bytesPerCall * calls; round++) {
      long before = residentBytes();
      for (int call = 0; call < calls; call++) {
        work.execute();
      }
      System.gc();
      leastGrowth = Math.min(leastGrowth, residentBytes() - before);
    }
    assertTrue(leastGrowth < bytesPerCall * calls, leastGrowth / calls + " bytes for each call");
  }

  private static long residentBytes() throws IOException {
    return Files.readAllLines(Path.of("/proc/self/status")).stream()
        .filter(line -> line.startsWith("RssAnon:"))
        .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
        .findFirst()
        .orElseThrow();
  }
}
