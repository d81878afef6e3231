package trommel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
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
  private static final Path MAPPINGS = Path.of("/proc/self/maps");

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
    List<Throwable> failures = new ArrayList<>();
    Set<Path> folders = folders();
    for (Path folder : folders) {
      try {
        byte[] plugin = readPlugin(rocksdb.getMajor(), version);
        loadFromBytes(read("liblocator.so"), folder);
        loadFromBytes(bindToRocksDb(plugin), folder);
        loaded = true;
        return;
      } catch (IOException | UnsatisfiedLinkError e) {
        failures.add(e);
      }
    }
    throw new UnsupportedOperationException(
        "trommel: cannot load the plugin for RocksDB "
            + version
            + ": "
            + failures
            + ". It needs the stock rocksdbjni, a glibc no older than the one that the jar was"
            + " built for, and permission to write and execute files in one of "
            + folders
            + " (ROCKSDB_SHAREDLIB_DIR names another folder)",
        failures.get(0));
  }

  private static byte[] readPlugin(int major, String version) throws IOException {
    String name = "libtrommel-" + version + ".so";
    if (!exists("versions")) {
      throw new UnsupportedOperationException(
          "trommel: this jar was not built for "
              + PLATFORM
              + "; Trommel runs on Linux, and a release jar on x86-64 and aarch64");
    }
    if (!exists(name)) {
      throw new UnsupportedOperationException(
          "trommel: RocksDB "
              + version
              + " is loaded, but this jar was built for "
              + new String(read("versions"), ISO_8859_1)
              + (major < 7
                  ? "; Trommel cannot serve a RocksDB before 7.0.3"
                  : "; use one of those, or add a line for it to plugin/java/rocksdbs.txt, as"
                      + " docs/jvm.md describes, and build the jar again"));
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

  private static void loadFromBytes(byte[] library, Path folder) throws IOException {
    Path file = Files.createTempFile(folder, "libtrommel", ".so");
    try {
      Files.write(file, library);
      System.load(file.toAbsolutePath().toString());
    } finally {
      Files.delete(file);
    }
  }

  /**
   * RocksJava's usual folder for its library, and then those that it was really loaded from. A host
   * such as Flink chooses its own, which may be the only one that allows execution.
   */
  private static Set<Path> folders() {
    Set<Path> folders = new LinkedHashSet<>();
    String chosen = System.getenv("ROCKSDB_SHAREDLIB_DIR");
    folders.add(
        Path.of(
            chosen == null || chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen));
    try {
      for (String line : new String(Files.readAllBytes(MAPPINGS), UTF_8).split("\n", -1)) {
        int name = line.indexOf("/librocksdbjni");
        if (name >= 0) {
          Path folder = Path.of(line.substring(line.indexOf('/'), name + 1));
          // The host may have deleted a folder that it made for the library alone.
          folders.add(Files.exists(folder) ? folder : folder.getParent());
        }
      }
    } catch (IOException | InvalidPathException e) {
      // The usual folder is still worth a try.
    }
    return folders;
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
