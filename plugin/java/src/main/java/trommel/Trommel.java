package trommel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.Collectors;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksObject;
import org.rocksdb.Status;

/**
 * Trommel's filters for RocksJava.
 *
 * <pre>{@code
 * Trommel.configure(options, "trommel:fit");
 * }</pre>
 *
 * <p>Each {@code configure} sets the filter policy and adds Trommel's listener. Other table options
 * and other listeners are kept, so call it after setting those. There is nothing to close
 * afterwards.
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
   * @param policy a policy string, such as {@code "trommel:fit"}
   */
  public static void configure(Options options, String policy) {
    requireOpen(options);
    if (PrivateFields.isAdapter(options)) {
      configure(
          PrivateFields.held(options, DBOptions.class),
          PrivateFields.held(options, ColumnFamilyOptions.class),
          policy);
    } else {
      configureAll(options, List.of(options), policy);
    }
  }

  /**
   * Configures one column family, so that each can have a policy of its own.
   *
   * @param database the options of the database, which take the listener
   * @param family the options of the column family, which take the policy
   * @param policy a policy string, such as {@code "trommel:fit"}
   */
  public static void configure(DBOptions database, ColumnFamilyOptions family, String policy) {
    configureAll(database, List.of(family), policy);
  }

  /**
   * Configures all the column families of a database.
   *
   * @param database the options of the database, which take the listener
   * @param families the column families, whose options take the policy
   * @param policy a policy string, such as {@code "trommel:fit"}
   */
  public static void configure(
      DBOptions database, List<ColumnFamilyDescriptor> families, String policy) {
    if (families.isEmpty()) {
      throw new IllegalArgumentException("trommel: configure was given no column families");
    }
    configureAll(
        database,
        families.stream().map(ColumnFamilyDescriptor::getOptions).collect(Collectors.toList()),
        policy);
  }

  /**
   * Describes the filters of every open database that uses Trommel. It holds no key, and is cheap
   * enough to call every few seconds.
   *
   * @return a JSON object with the arrays {@code databases} and {@code pools}
   */
  public static String report() {
    Listener.shared();
    return new String(reportBytes(), UTF_8);
  }

  /**
   * Rewrites the files whose filters are furthest from what the policy wants now, on this thread.
   * The database must stay open until the call returns.
   *
   * @param db a database that is open for writing
   * @param maxBytes about how many bytes of files to rewrite at most
   * @return the bytes that were rewritten, which are 0 once no file is worth it
   * @throws RocksDBException if the database is read-only, or a compaction fails
   */
  public static long rewriteFilters(RocksDB db, long maxBytes) throws RocksDBException {
    if (!requireNonNull(db, "db").isOwningHandle()) {
      throw new IllegalArgumentException(
          "trommel: rewriteFilters was given a database that is closed, or that another one owns");
    }
    if (maxBytes < 0) {
      throw new IllegalArgumentException("trommel: maxBytes is " + maxBytes + ", below zero");
    }
    Listener.shared();
    return rewrite(db.getNativeHandle(), maxBytes);
  }

  /**
   * Works on the native options alone. RocksJava's setters would read the handles of listeners,
   * caches and filters again, which the caller may have closed, and would undo what helpers such as
   * {@code optimizeForPointLookup} have set.
   */
  private static void configureAll(
      RocksObject database, List<? extends RocksObject> families, String policy) {
    requireOpen(database);
    families.forEach(Trommel::requireOpen);
    requireNonNull(policy, "policy");
    Listener listener = Listener.shared();
    families.forEach(family -> PolicyFilter.check(family, policy));
    families.forEach(family -> PolicyFilter.setIn(family, policy));
    listener.addTo(database);
  }

  private static void requireOpen(RocksObject options) {
    if (!requireNonNull(options, "options").isOwningHandle()) {
      throw new IllegalArgumentException("trommel: configure was given options that are closed");
    }
  }

  @SuppressWarnings("UnusedMethod") // jni.cc calls it.
  private static void throwStatus(byte code, byte[] text) throws RocksDBException {
    String message = new String(text, UTF_8);
    Status.Code known = Status.Code.Undefined;
    for (Status.Code candidate : Status.Code.values()) {
      known = candidate.getValue() == code ? candidate : known;
    }
    throw new RocksDBException(message, new Status(known, Status.SubCode.None, message));
  }

  private static native byte[] reportBytes();

  private static native long rewrite(long db, long maxBytes) throws RocksDBException;
}
