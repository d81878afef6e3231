package trommel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.rocksdb.BloomFilter;
import org.rocksdb.Filter;
import org.rocksdb.RocksDB;

/**
 * Loads the plugin that fits this class loader's RocksDB.
 *
 * <p>RocksJava unpacks its library to a temporary file, once for each class loader, and may delete
 * the file. The dynamic linker still knows each copy by that path. So the plugin is linked against
 * a placeholder, and the path of the right copy is written over it before the plugin is loaded.
 */
final class NativeLoader {
  private static final String PLATFORM =
      System.getProperty("os.name").toLowerCase(Locale.ROOT) + "-" + System.getProperty("os.arch");
  // Must match the name in CMakeLists.txt.
  private static final String PLACEHOLDER = "@".repeat(4095);

  private static boolean loaded;

  private NativeLoader() {}

  /** Loads the plugin, unless it is loaded. A call after a failure tries again. */
  static synchronized void load() {
    if (loaded) {
      return;
    }
    RocksDB.loadLibrary();
    RocksDB.Version rocksdb = RocksDB.rocksdbVersion();
    String version = rocksdb.getMajor() + "." + rocksdb.getMinor();
    try {
      byte[] plugin = readPlugin(version);
      loadFromBytes(read("liblocator.so"));
      loadFromBytes(bindToRocksDb(plugin));
    } catch (IOException | UnsatisfiedLinkError e) {
      throw new UnsupportedOperationException(
          "trommel: cannot load the plugin for RocksDB "
              + version
              + ": "
              + e
              + ". It needs the stock rocksdbjni, a glibc no older than the one that the jar was"
              + " built with, and permission to write and execute files in "
              + temporaryFolder()
              + " (ROCKSDB_SHAREDLIB_DIR names another folder)",
          e);
    }
    loaded = true;
  }

  private static byte[] readPlugin(String version) throws IOException {
    String name = "libtrommel-" + version + ".so";
    if (!exists("versions")) {
      throw new UnsupportedOperationException(
          "trommel: this jar was not built for "
              + PLATFORM
              + "; Trommel runs on Linux, from a jar built on the same kind of CPU");
    }
    if (!exists(name)) {
      throw new UnsupportedOperationException(
          "trommel: RocksDB "
              + version
              + " is loaded, but this jar was built for "
              + new String(read("versions"), ISO_8859_1)
              + "; use one of those, or build the jar with that version in -Drocksdb.versions");
    }
    return read(name);
  }

  private static byte[] bindToRocksDb(byte[] plugin) throws IOException {
    byte[] path;
    try (Filter builtIn = new BloomFilter()) {
      path = libraryOf(builtIn.getNativeHandle());
    }
    if (path == null) {
      throw new IOException("RocksDB's own library was not found in the process");
    }
    int start = new String(plugin, ISO_8859_1).indexOf(PLACEHOLDER + "\0");
    System.arraycopy(path, 0, plugin, start, path.length);
    plugin[start + path.length] = 0;
    return plugin;
  }

  private static void loadFromBytes(byte[] library) throws IOException {
    Path file = Files.createTempFile(temporaryFolder(), "libtrommel", ".so");
    try {
      Files.write(file, library);
      System.load(file.toAbsolutePath().toString());
    } finally {
      Files.delete(file);
    }
  }

  /** The folder into which RocksJava unpacks its own library. */
  private static Path temporaryFolder() {
    String chosen = System.getenv("ROCKSDB_SHAREDLIB_DIR");
    return Path.of(
        chosen == null || chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen);
  }

  private static boolean exists(String name) {
    return NativeLoader.class.getResource(resource(name)) != null;
  }

  private static byte[] read(String name) throws IOException {
    try (InputStream stream = NativeLoader.class.getResourceAsStream(resource(name))) {
      return stream.readAllBytes();
    }
  }

  private static String resource(String name) {
    return "/trommel/native/" + PLATFORM + "/" + name;
  }

  private static native byte[] libraryOf(long filter);
}
