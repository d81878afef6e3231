package trommel;

import java.lang.ref.Cleaner;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.Filter;
import org.rocksdb.Options;

/**
 * A reference to the native policy, for a {@code BlockBasedTableConfig} to hold. Options and
 * databases hold references of their own, so this one may be closed or collected before them.
 */
final class PolicyFilter extends Filter {
  private static final Cleaner CLEANER = Cleaner.create();

  private final Cleaner.Cleanable cleanable;

  private PolicyFilter(long handle) {
    super(handle);
    cleanable = CLEANER.register(this, () -> release(handle));
  }

  /** Sets the policy in the native options, and returns it. */
  static PolicyFilter setIn(Options options, String policy) {
    return new PolicyFilter(configureOptions(options.getNativeHandle(), policy));
  }

  /** Sets the policy in the native options, and returns it. */
  static PolicyFilter setIn(ColumnFamilyOptions family, String policy) {
    return new PolicyFilter(configureFamily(family.getNativeHandle(), policy));
  }

  @Override
  protected void disposeInternal() {
    cleanable.clean();
  }

  private static native long configureOptions(long options, String policy);

  private static native long configureFamily(long family, String policy);

  private static native void release(long filter);
}
