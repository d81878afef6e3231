package trommel;

import java.lang.ref.Cleaner;
import java.lang.ref.WeakReference;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Filter;
import org.rocksdb.IndexType;
import org.rocksdb.Options;
import org.rocksdb.RocksObject;
import org.rocksdb.TableFormatConfig;

/**
 * A reference to the native policy, for a {@code BlockBasedTableConfig} to hold. Options and
 * databases hold references of their own, so this one may be closed or collected before them.
 *
 * <p>A {@code family} here is an {@code Options} or a {@code ColumnFamilyOptions}.
 */
final class PolicyFilter extends Filter {
  private static final Cleaner CLEANER = Cleaner.create();

  private final Cleaner.Cleanable cleanable;
  private final WeakReference<RocksObject> family;

  /** The index that the configuration had before it was partitioned for this policy, or null. */
  private IndexType replacedIndex;

  private PolicyFilter(long handle, RocksObject family) {
    super(handle);
    this.family = new WeakReference<>(family);
    cleanable = CLEANER.register(this, () -> release(handle));
  }

  /** Throws whatever {@link #setIn} would, and changes nothing. */
  static void check(RocksObject family, String policy) {
    tryOnCopy(address(family), policy);
  }

  /**
   * Sets the policy in the native options, and in their table configuration, so that it stays in
   * force if the caller sets that configuration again.
   */
  static void setIn(RocksObject family, String policy) {
    boolean wasPartitioned = isPartitioned(address(family));
    PolicyFilter filter = new PolicyFilter(configure(address(family), policy), family);
    BlockBasedTableConfig table = ownTableConfig(family);
    if (table == null) {
      filter.close();
      return;
    }
    if (table.filterPolicy() instanceof PolicyFilter) {
      filter.replacedIndex = ((PolicyFilter) table.filterPolicy()).replacedIndex;
    }
    if (!wasPartitioned && isPartitioned(address(family))) {
      filter.replacedIndex = table.indexType();
      table.setIndexType(IndexType.kTwoLevelIndexSearch).setPartitionFilters(true);
    } else if (!wasPartitioned && filter.replacedIndex != null) {
      table.setIndexType(filter.replacedIndex).setPartitionFilters(false);
      filter.replacedIndex = null;
    }
    table.setFilterPolicy(filter);
  }

  static boolean canPartition(RocksObject family) {
    return canPartition(address(family));
  }

  /** Copies of options share one configuration. The first to be configured keeps it. */
  @SuppressWarnings("ReferenceEquality")
  private static BlockBasedTableConfig ownTableConfig(RocksObject family) {
    TableFormatConfig config = PrivateFields.tableConfig(family);
    if (!(config instanceof BlockBasedTableConfig)) {
      return null;
    }
    BlockBasedTableConfig table = (BlockBasedTableConfig) config;
    if (table.filterPolicy() instanceof PolicyFilter) {
      RocksObject owner = ((PolicyFilter) table.filterPolicy()).family.get();
      if (owner != null && owner != family && owner.isOwningHandle()) {
        table = new BlockBasedTableConfig();
        PrivateFields.replaceTableConfig(family, table);
      }
    }
    return table;
  }

  private static long address(RocksObject family) {
    long handle = family.getNativeHandle();
    return family instanceof Options ? familyPart(handle) : handle;
  }

  @Override
  protected void disposeInternal() {
    cleanable.clean();
  }

  /** Throws if the policy is invalid. */
  static native boolean isFit(String policy);

  /** For tests: returns a weak reference to a filter's native policy, which is never freed. */
  static native long watch(long filter);

  /** For tests: whether a watched policy still exists. */
  static native boolean isAlive(long watched);

  private static native long familyPart(long options);

  private static native void tryOnCopy(long family, String policy);

  private static native long configure(long family, String policy);

  private static native boolean isPartitioned(long family);

  private static native boolean canPartition(long family);

  private static native void release(long filter);
}
