package trommel;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.Collectors;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.Filter;
import org.rocksdb.Options;
import org.rocksdb.RocksObject;
import org.rocksdb.TableFormatConfig;

/**
 * Trommel's filters for RocksJava.
 *
 * <pre>{@code
 * Trommel.configure(options, "trommel:10");
 * }</pre>
 *
 * <p>Each method sets the filter policy and adds Trommel's listener. Other table options and other
 * listeners are kept, so call it after setting those. There is nothing to close afterwards.
 *
 * <p>An invalid policy, or a table format without filters, is an {@link IllegalArgumentException}.
 * A RocksDB or a platform that this jar was not built for is an {@link
 * UnsupportedOperationException}. The options are unchanged after either.
 */
public final class Trommel {
  private Trommel() {}

  /**
   * Configures a database that is opened with one {@code Options}.
   *
   * @param options the options to change
   * @param policy a policy string, such as {@code "trommel:10"}
   */
  public static void configure(Options options, String policy) {
    requireOpen(options);
    requireNonNull(policy, "policy");
    Listener listener = Listener.shared();
    TableFormatConfig table = options.tableFormatConfig();
    if (options.getClass() == Options.class || table == null) {
      remember(table, PolicyFilter.setIn(options, policy));
    } else {
      // A subclass, such as Kafka Streams' adapter, may forward its setters to other native
      // options.
      try (ColumnFamilyOptions scratch = new ColumnFamilyOptions().setTableFormatConfig(table)) {
        remember(table, PolicyFilter.setIn(scratch, policy));
      }
      options.setTableFormatConfig(table);
    }
    options.setListeners(listener.addTo(options.listeners()));
  }

  /**
   * Configures one column family, so that each can have a policy of its own.
   *
   * @param database the options of the database, which take the listener
   * @param family the options of the column family, which take the policy
   * @param policy a policy string, such as {@code "trommel:10"}
   */
  public static void configure(DBOptions database, ColumnFamilyOptions family, String policy) {
    configureFamilies(database, List.of(family), policy);
  }

  /**
   * Configures all the column families of a database. Each gets the policy's budget.
   *
   * @param database the options of the database, which take the listener
   * @param families the column families, whose options take the policy
   * @param policy a policy string, such as {@code "trommel:10"}
   */
  public static void configure(
      DBOptions database, List<ColumnFamilyDescriptor> families, String policy) {
    if (families.isEmpty()) {
      throw new IllegalArgumentException("trommel: configure was given no column families");
    }
    configureFamilies(
        database,
        families.stream().map(ColumnFamilyDescriptor::getOptions).collect(Collectors.toList()),
        policy);
  }

  private static void configureFamilies(
      DBOptions database, List<ColumnFamilyOptions> families, String policy) {
    requireOpen(database);
    families.forEach(Trommel::requireOpen);
    requireNonNull(policy, "policy");
    Listener listener = Listener.shared();
    // A trial on copies finds any error before the first family is changed.
    for (ColumnFamilyOptions family : families) {
      try (ColumnFamilyOptions copy = new ColumnFamilyOptions(family)) {
        PolicyFilter.setIn(copy, policy).close();
      }
    }
    for (ColumnFamilyOptions family : families) {
      remember(family.tableFormatConfig(), PolicyFilter.setIn(family, policy));
    }
    database.setListeners(listener.addTo(database.listeners()));
  }

  /** Keeps the policy in force if the caller sets the same table configuration again. */
  private static void remember(TableFormatConfig table, Filter filter) {
    if (table instanceof BlockBasedTableConfig) {
      ((BlockBasedTableConfig) table).setFilterPolicy(filter);
    } else {
      filter.close();
    }
  }

  private static void requireOpen(RocksObject options) {
    if (!requireNonNull(options, "options").isOwningHandle()) {
      throw new IllegalArgumentException("trommel: configure was given options that are closed");
    }
  }
}
