package trommel.kafka;

import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.Options;
import trommel.Trommel;

/**
 * Gives every RocksDB store of a Kafka Streams application Trommel's filters.
 *
 * <pre>
 * rocksdb.config.setter=trommel.kafka.TrommelConfigSetter
 * trommel.policy=trommel:7
 * </pre>
 *
 * <p>The second line is optional, and the default is {@code trommel:10}. Streams' other table
 * settings are kept. A setter of your own can call {@link #setConfig} as its last step.
 */
public class TrommelConfigSetter implements RocksDBConfigSetter {
  /** Kafka Streams makes one setter for each store. */
  public TrommelConfigSetter() {}

  @Override
  public void setConfig(String storeName, Options options, Map<String, Object> configs) {
    Object policy = configs.get("trommel.policy");
    Trommel.configure(options, policy == null ? "trommel:10" : policy.toString().strip());
  }

  /** Does nothing: the policy is freed once the store is closed and collected. */
  @Override
  public void close(String storeName, Options options) {}
}
