package trommel.examples;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.CompressionType;
import org.rocksdb.Filter;
import org.rocksdb.FlushOptions;
import org.rocksdb.LevelMetaData;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Statistics;
import org.rocksdb.TableProperties;
import org.rocksdb.TickerType;
import org.rocksdb.WriteOptions;
import trommel.Trommel;

/** Writes a database, reopens it, and counts the reads that lookups of missing keys waste. */
public final class MissingKeys {
  private static final int KEYS = 408_000;
  private static final int KEYS_PER_FLUSH = 4_000;

  /** What one filter policy achieved. */
  public record Result(int sortedRuns, double bitsPerKey, long falsePositives, int lostKeys) {}

  private MissingKeys() {}

  public static void main(String[] arguments) throws Exception {
    System.out.println("Bloom 10:   " + withBloom());
    System.out.println("trommel:10: " + withTrommel());
  }

  public static Result withTrommel() throws Exception {
    return run(options -> Trommel.configure(options, "trommel:10"));
  }

  public static Result withBloom() throws Exception {
    RocksDB.loadLibrary();
    try (Filter bloom = new BloomFilter(10)) {
      return run(
          options ->
              options.setTableFormatConfig(new BlockBasedTableConfig().setFilterPolicy(bloom)));
    }
  }

  private static Result run(Consumer<Options> setFilter)
      throws IOException, RocksDBException, InterruptedException {
    String path = Files.createTempDirectory("missing-keys").toString();
    try (Options options = smallLevels();
        Statistics statistics = new Statistics()) {
      setFilter.accept(options);
      try (RocksDB db = RocksDB.open(options, path)) {
        write(db);
      }
      try (RocksDB db = RocksDB.open(options.setStatistics(statistics), path)) {
        return read(db, statistics);
      } finally {
        RocksDB.destroyDB(path, options);
        Files.deleteIfExists(Path.of(path));
      }
    }
  }

  /** Gives a small database the shape of a large one. */
  private static Options smallLevels() {
    return new Options()
        .setCreateIfMissing(true)
        .setCompressionType(CompressionType.NO_COMPRESSION)
        .setLevelCompactionDynamicLevelBytes(true)
        .setMaxBytesForLevelBase(512 << 10)
        .setTargetFileSizeBase(512 << 10);
  }

  private static void write(RocksDB db) throws RocksDBException, InterruptedException {
    try (WriteOptions write = new WriteOptions().setDisableWAL(true);
        FlushOptions flush = new FlushOptions()) {
      for (int i = 0; i < KEYS; i++) {
        db.put(write, key(i), key(i));
        if ((i + 1) % KEYS_PER_FLUSH == 0) {
          db.flush(flush);
          while (db.getLongProperty("rocksdb.compaction-pending") > 0
              || db.getLongProperty("rocksdb.num-running-compactions") > 0) {
            Thread.sleep(1);
          }
        }
      }
    }
  }

  private static Result read(RocksDB db, Statistics statistics) throws RocksDBException {
    for (int i = KEYS; i < 2 * KEYS; i++) {
      db.get(key(i));
    }
    long falsePositives = statistics.getTickerCount(TickerType.BLOOM_FILTER_FULL_POSITIVE);

    int lostKeys = 0;
    for (int i = 0; i < KEYS; i++) {
      lostKeys += db.get(key(i)) == null ? 1 : 0;
    }

    List<LevelMetaData> levels = db.getColumnFamilyMetaData().levels();
    int sortedRuns =
        levels.get(0).files().size()
            + (int) levels.stream().skip(1).filter(level -> level.size() > 0).count();
    long filterBytes =
        db.getPropertiesOfAllTables().values().stream()
            .mapToLong(TableProperties::getFilterSize)
            .sum();
    return new Result(
        sortedRuns, Math.round(800.0 * filterBytes / KEYS) / 100.0, falsePositives, lostKeys);
  }

  /** Distinct keys, scattered over the key space. */
  private static byte[] key(long i) {
    return ByteBuffer.allocate(Long.BYTES).putLong(i * 0x9e3779b97f4a7c15L).array();
  }
}
