package trommel.flink;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.state.rocksdb.ConfigurableRocksDBOptionsFactory;
import org.apache.flink.state.rocksdb.RocksDBOptionsFactory;
import org.apache.flink.util.FileUtils;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.Filter;
import org.rocksdb.IndexType;
import org.rocksdb.NativeLibraryLoader;
import trommel.Hosts;
import trommel.Trommel;

/**
 * Gives every state of Flink's RocksDB state backend Trommel's filters.
 *
 * <pre>
 * state.backend.rocksdb.options-factory: trommel.flink.TrommelOptionsFactory
 * trommel.policy: trommel:7
 * </pre>
 *
 * <p>The second line is optional, and the default is {@code trommel:fit}. Filters that Flink keeps
 * in its shared cache are partitioned. A factory of your own can extend this one, and call its
 * methods last.
 */
public class TrommelOptionsFactory implements ConfigurableRocksDBOptionsFactory {
  private static final long serialVersionUID = 1L;
  private static final ConfigOption<String> POLICY =
      ConfigOptions.key("trommel.policy").stringType().noDefaultValue();

  /** The policy string, which travels with the factory to the task managers. */
  private String policy = Hosts.DEFAULT_POLICY;

  /** Flink makes the factory, and then calls {@link #configure}. */
  public TrommelOptionsFactory() {}

  /** Flink may call this again with other settings, so an absent policy changes nothing. */
  @Override
  public RocksDBOptionsFactory configure(ReadableConfig configuration) {
    String named = configuration.get(POLICY);
    if (named != null) {
      check(named, configuration);
      policy = named;
    }
    return this;
  }

  @Override
  public DBOptions createDBOptions(DBOptions database, Collection<AutoCloseable> handlesToClose) {
    try (ColumnFamilyOptions unused = new ColumnFamilyOptions()) {
      Trommel.configure(database, unused, policy);
    }
    handlesToClose.add(Hosts.publishReport()::run);
    return database;
  }

  @Override
  public ColumnFamilyOptions createColumnOptions(
      ColumnFamilyOptions family, Collection<AutoCloseable> handlesToClose) {
    TableConfig table = new TableConfig();
    Hosts.replaceTableConfig(family, table);
    try (DBOptions unused = new DBOptions()) {
      Trommel.configure(unused, family, policy);
    }
    table.canPartition = Hosts.canPartition(family);
    return family;
  }

  /**
   * Only the plugin can judge a policy, and Flink has not loaded RocksDB yet. So this loads it as
   * Flink would, from a new folder under {@code io.tmp.dirs}.
   */
  private static void check(String policy, ReadableConfig configuration) {
    String temporary =
        configuration.get(CoreOptions.TMP_DIRS).split(",|" + File.pathSeparator, 2)[0];
    try {
      Path folder = Files.createTempDirectory(Path.of(temporary), "rocksdb-lib-");
      try {
        NativeLibraryLoader.getInstance().loadLibrary(folder.toString());
        Hosts.isFit(policy);
      } finally {
        FileUtils.deleteDirectoryQuietly(folder.toFile());
      }
    } catch (IllegalArgumentException e) {
      throw new IllegalConfigurationException(
          "The setting " + POLICY.key() + " is invalid: " + e.getMessage(), e);
    } catch (IOException | LinkageError | RuntimeException e) {
      // A client or a job manager need not be able to run RocksDB. The tasks check again.
    }
  }

  /** Flink changes the table configuration after the factory has run, if it shares a cache. */
  private static final class TableConfig extends BlockBasedTableConfig {
    private boolean canPartition;

    /** A whole filter that outgrows a shard of the cache would be read again for every lookup. */
    @Override
    public BlockBasedTableConfig setCacheIndexAndFilterBlocks(boolean cached) {
      if (cached && canPartition) {
        setIndexType(IndexType.kTwoLevelIndexSearch).setPartitionFilters(true);
      }
      return super.setCacheIndexAndFilterBlocks(cached);
    }

    /** Under {@code partitioned-index-filters}, Flink replaces any filter that it sees here. */
    @Override
    public Filter filterPolicy() {
      return null;
    }
  }
}
