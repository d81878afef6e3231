package trommel.kafka;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.AbstractEventListener;
import org.rocksdb.Options;
import org.rocksdb.Statistics;
import org.rocksdb.TableFileCreationInfo;
import org.rocksdb.TableFileDeletionInfo;
import org.rocksdb.TickerType;
import trommel.Databases;

/**
 * A user's own setter, which calls Trommel's if there is a {@code trommel.policy}. It prints the
 * counts of each store when the store closes.
 */
public final class MeasuringSetter implements RocksDBConfigSetter {
  /** A setting that makes a small store flush as often as a large one. */
  static final String WRITE_BUFFER_BYTES = "measure.write.buffer.bytes";

  /** A setting that turns off {@code optimize_filters_for_hits}. */
  static final String FILTER_LAST_LEVEL = "measure.filter.last.level";

  private static final String MARK = "measured ";

  /** The sums over all the stores of one process. */
  record Counts(long lookups, long falsePositives, long filterBytes) {
    static Counts parse(String output) {
      long[] sums = new long[3];
      for (String line : output.lines().filter(line -> line.startsWith(MARK)).toList()) {
        String[] words = line.split(" ", -1);
        for (int i = 0; i < sums.length; i++) {
          sums[i] += Long.parseLong(words[i + 1]);
        }
      }
      return new Counts(sums[0], sums[1], sums[2]);
    }

    double falsePositivesPerLookup() {
      return (double) falsePositives / lookups;
    }
  }

  private final Statistics statistics = new Statistics();
  private final LiveFilters filters = new LiveFilters();

  @Override
  public void setConfig(String store, Options options, Map<String, Object> configs) {
    options.setStatistics(statistics);
    options.setListeners(List.of(filters));
    if (configs.get(WRITE_BUFFER_BYTES) instanceof String bytes) {
      options.setWriteBufferSize(Long.parseLong(bytes));
    }
    if (configs.containsKey(FILTER_LAST_LEVEL)) {
      options.setOptimizeFiltersForHits(false);
    }
    if (configs.containsKey("trommel.policy")) {
      new TrommelConfigSetter().setConfig(store, options, configs);
    }
  }

  @Override
  public void close(String store, Options options) {
    System.out.printf(
        MARK + "%d %d %d%n",
        statistics.getTickerCount(TickerType.NUMBER_KEYS_READ),
        Databases.falsePositives(statistics),
        filters.bytes.values().stream().mapToLong(Long::longValue).sum());
  }

  private static final class LiveFilters extends AbstractEventListener {
    private final Map<String, Long> bytes = new ConcurrentHashMap<>();

    LiveFilters() {
      super(EnabledEventCallback.ON_TABLE_FILE_CREATED, EnabledEventCallback.ON_TABLE_FILE_DELETED);
    }

    @Override
    public void onTableFileCreated(TableFileCreationInfo file) {
      bytes.put(file.getFilePath(), file.getTableProperties().getFilterSize());
    }

    @Override
    public void onTableFileDeleted(TableFileDeletionInfo file) {
      bytes.remove(file.getFilePath());
    }
  }
}
