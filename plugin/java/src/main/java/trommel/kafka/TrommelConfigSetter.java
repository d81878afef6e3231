package trommel.kafka;

import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.Options;
import trommel.Hosts;
import trommel.Trommel;

/**
 * Gives every RocksDB store of a Kafka Streams application Trommel's filters.
 *
 * <pre>
 * rocksdb.config.setter=trommel.kafka.TrommelConfigSetter
 * trommel.policy=trommel:512M
 * </pre>
 *
 * <p>The second line is optional, and the default is {@code trommel:fit}. That policy, with or
 * without a cap, decides what the last level deserves, so the setter turns Streams' {@code
 * optimize_filters_for_hits} off, unless {@code trommel.keep.optimize.filters.for.hits} is true. A
 * setter of your own can call {@link #setConfig} as its last step.
 */
public class TrommelConfigSetter implements RocksDBConfigSetter {
  private static final String KEEP = "trommel.keep.optimize.filters.for.hits";

  private Runnable withdrawReport;

  /** Kafka Streams makes one setter for each store. */
  public TrommelConfigSetter() {}

  @Override
  public void setConfig(String storeName, Options options, Map<String, Object> configs) {
    Object named = configs.get("trommel.policy");
    String policy = named == null ? Hosts.DEFAULT_POLICY : named.toString().strip();
    Object keep = ConfigDef.parseType(KEEP, configs.get(KEEP), ConfigDef.Type.BOOLEAN);
    Trommel.configure(options, policy);
    if (Hosts.isFit(policy) && !Boolean.TRUE.equals(keep)) {
      options.setOptimizeFiltersForHits(false);
    }
    if (withdrawReport == null) {
      withdrawReport = Hosts.publishReport();
    }
  }

  /** Withdraws the report's MBean after the last store. The policy needs no closing. */
  @Override
  public void close(String storeName, Options options) {
    if (withdrawReport != null) {
      withdrawReport.run();
      withdrawReport = null;
    }
  }
}
