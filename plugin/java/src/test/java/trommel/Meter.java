package trommel;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.rocksdb.AbstractEventListener;
import org.rocksdb.DBOptionsInterface;
import org.rocksdb.RocksDB;
import org.rocksdb.Statistics;
import org.rocksdb.TableFileCreationInfo;
import org.rocksdb.TableFileDeletionInfo;
import org.rocksdb.TickerType;

/** Counts the reads and the filters of some databases, whatever their policy. */
public final class Meter extends AbstractEventListener {
  static {
    RocksDB.loadLibrary();
  }

  private final Statistics statistics = new Statistics();
  private final Map<String, Long> filterBytes = new ConcurrentHashMap<>();

  /** A benchmark's work. */
  public interface Scene {
    void play(Path folder) throws Exception;
  }

  public Meter() {
    super(EnabledEventCallback.ON_TABLE_FILE_CREATED, EnabledEventCallback.ON_TABLE_FILE_DELETED);
  }

  public static void playInTemporaryFolder(Scene scene) throws Exception {
    Path folder = Files.createTempDirectory("trommel-benchmark");
    try {
      scene.play(folder);
    } finally {
      delete(folder);
    }
  }

  private static void delete(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
    }
  }

  /** Replaces the options' statistics and listeners. */
  public void attach(DBOptionsInterface<?> options) {
    options.setStatistics(statistics);
    options.setListeners(List.of(this));
  }

  public long count(TickerType ticker) {
    return statistics.getTickerCount(ticker);
  }

  /** Counts the lookups that a filter let into a file that lacked the key. */
  public long falsePositives() {
    return count(TickerType.BLOOM_FILTER_FULL_POSITIVE)
        - count(TickerType.BLOOM_FILTER_FULL_TRUE_POSITIVE);
  }

  /** Sums the live files that were written since {@link #attach}. */
  public long filterBytes() {
    return filterBytes.values().stream().mapToLong(Long::longValue).sum();
  }

  @Override
  public void onTableFileCreated(TableFileCreationInfo file) {
    filterBytes.put(file.getFilePath(), file.getTableProperties().getFilterSize());
  }

  @Override
  public void onTableFileDeleted(TableFileDeletionInfo file) {
    filterBytes.remove(file.getFilePath());
  }

  /** Every block that a lookup reads enters the cache. Those that a compaction reads do not. */
  public void print() {
    System.out.printf(
        "%,d lookups read %,d blocks (%,d of filters) and %,.1f MiB; %,d false positives;"
            + " %,d bytes of filters at the end%n",
        count(TickerType.NUMBER_KEYS_READ),
        count(TickerType.BLOCK_CACHE_ADD),
        count(TickerType.BLOCK_CACHE_FILTER_ADD),
        (double) count(TickerType.BLOCK_CACHE_BYTES_WRITE) / (1 << 20),
        falsePositives(),
        filterBytes());
  }
}
