package trommel.flink;

import java.util.Collection;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.state.rocksdb.ConfigurableRocksDBOptionsFactory;
import org.apache.flink.state.rocksdb.RocksDBOptions;
import org.apache.flink.state.rocksdb.RocksDBOptionsFactory;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import trommel.Trommel;

/**
 * Gives every state of Flink's RocksDB state backend Trommel's filters.
 *
 * <pre>
 * state.backend.rocksdb.options-factory: trommel.flink.TrommelOptionsFactory
 * trommel.policy: trommel:7
 * </pre>
 *
 * <p>The second line is optional, and the default is {@code trommel:10}. A factory of your own can
 * extend this one, and call its methods last.
 */
public class TrommelOptionsFactory implements ConfigurableRocksDBOptionsFactory {
  private static final long serialVersionUID = 1L;
  private static final ConfigOption<String> POLICY =
      ConfigOptions.key("trommel.policy").stringType().defaultValue("trommel:10");

  /** The policy string, which travels with the factory to the task managers. */
  private String policy = POLICY.defaultValue();

  /** Flink makes the factory, and then calls {@link #configure}. */
  public TrommelOptionsFactory() {}

  @Override
  public RocksDBOptionsFactory configure(ReadableConfig configuration) {
    if (configuration.get(RocksDBOptions.USE_PARTITIONED_INDEX_FILTERS)) {
      throw new IllegalConfigurationException(
          "trommel: "
              + RocksDBOptions.USE_PARTITIONED_INDEX_FILTERS.key()
              + " makes Flink replace any filter with its own Bloom filter; turn it off, and"
              + " partition the filters in a subclass of TrommelOptionsFactory instead");
    }
    policy = configuration.get(POLICY);
    return this;
  }

  @Override
  public DBOptions createDBOptions(DBOptions database, Collection<AutoCloseable> handlesToClose) {
    try (ColumnFamilyOptions unused = new ColumnFamilyOptions()) {
      Trommel.configure(database, unused, policy);
    }
    return database;
  }

  @Override
  public ColumnFamilyOptions createColumnOptions(
      ColumnFamilyOptions family, Collection<AutoCloseable> handlesToClose) {
    // Flink sets the table configuration again, and would make an empty one if there were none.
    if (family.tableFormatConfig() == null) {
      family.setTableFormatConfig(new BlockBasedTableConfig());
    }
    try (DBOptions unused = new DBOptions()) {
      Trommel.configure(unused, family, policy);
    }
    return family;
  }
}
