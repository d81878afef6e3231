package trommel.kafka;

import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.Options;
import org.rocksdb.TickerType;
import trommel.Meter;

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

  private final Meter meter = new Meter();

  @Override
  public void setConfig(String store, Options options, Map<String, Object> configs) {
    meter.attach(options);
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
        meter.count(TickerType.NUMBER_KEYS_READ),
        meter.falsePositives(),
        meter.filterBytes());
  }
}
