package trommel;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.rocksdb.AbstractEventListener;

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

  /** Returns these listeners and this one, once. */
  List<AbstractEventListener> addTo(List<AbstractEventListener> listeners) {
    List<AbstractEventListener> all = new ArrayList<>(listeners);
    // A null is the listener of a copy of Trommel whose class loader is gone.
    all.removeIf(Objects::isNull);
    if (!all.contains(this)) {
      all.add(this);
    }
    return all;
  }

  @Override
  protected long initializeNative(long... callbacks) {
    return create();
  }

  /** Does nothing, since other databases use this listener too. */
  @Override
  public void close() {}

  private native long create();
}
