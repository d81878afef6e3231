package trommel;

import org.rocksdb.AbstractEventListener;
import org.rocksdb.Options;
import org.rocksdb.RocksObject;

/**
 * Stands for Trommel's native listener in RocksJava's lists of listeners. RocksDB calls the native
 * listener directly, so none of this object's callbacks ever runs.
 */
final class Listener extends AbstractEventListener {
  private static Listener shared;

  private Listener() {}

  /** Loads the plugin, and returns the one listener that serves every database. */
  static synchronized Listener shared() {
    if (shared == null) {
      NativeLoader.load();
      shared = new Listener();
    }
    return shared;
  }

  /** Adds this listener to an {@code Options} or a {@code DBOptions}, unless it is there. */
  void addTo(RocksObject database) {
    long handle = database.getNativeHandle();
    add(nativeHandle_, database instanceof Options ? databasePart(handle) : handle);
  }

  @Override
  protected long initializeNative(long... callbacks) {
    return create();
  }

  /** Does nothing, since other databases use this listener too. */
  @Override
  public void close() {}

  private native long create();

  private static native long databasePart(long options);

  private static native void add(long listener, long database);
}
