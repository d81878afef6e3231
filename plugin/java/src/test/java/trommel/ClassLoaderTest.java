package trommel;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static trommel.Databases.assertContains;

import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.opentest4j.AssertionFailedError;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;

/** Several copies of RocksDB and of Trommel in one process, as in an application server. */
final class ClassLoaderTest {
  @TempDir Path folder;

  /** Writes, reopens and checks a database inside another class loader. */
  public record Application(Path path) implements Callable<Void> {
    @Override
    public Void call() throws Exception {
      Runnable withdrawReport = Hosts.publishReport();
      try (Options options = new Options()) {
        Trommel.configure(options, "trommel:10");
        Databases.assertBeatsBloom(options, path);
      } finally {
        withdrawReport.run();
      }
      // Only the copy of RocksDB that the plugin registered with can read the policy's name.
      assertContains("filter_policy=trommel:10", Databases.optionsFile(path));
      return null;
    }
  }

  /** The first copy's static data serves later ones too, so it must not be the unsupported one. */
  @BeforeAll
  static void loadOwnRocksDbFirst() {
    RocksDB.loadLibrary();
  }

  @Test
  void eachCopyOfRocksDbGetsItsOwnPlugin() throws Exception {
    try (URLClassLoader first = trommelOver(rocksDb(home(RocksDB.class)));
        URLClassLoader second = trommelOver(rocksDb(home(RocksDB.class)))) {
      for (int round = 0; round < 2; round++) {
        runIn(first);
        runIn(second);
        runIn(getClass().getClassLoader());
      }
    }
  }

  @Test
  void copiesOfTrommelComeAndGoOverOneRocksDb() throws Exception {
    try (URLClassLoader rocksdb = rocksDb(home(RocksDB.class))) {
      for (int round = 0; round < 2; round++) {
        WeakReference<ClassLoader> discarded = runAndDiscard(rocksdb);
        await()
            .atMost(Duration.ofMinutes(2))
            .until(
                () -> {
                  System.gc();
                  return discarded.get() == null;
                });
      }
    }
  }

  @Test
  void anUnsupportedRocksDbIsRefusedByNameEveryTime() throws Exception {
    try (URLClassLoader loader = trommelOver(rocksDb(jar("unsupported.jar")))) {
      for (int round = 0; round < 2; round++) {
        String message =
            assertThrows(UnsupportedOperationException.class, () -> runIn(loader)).getMessage();
        assertContains("RocksDB 8.3 is loaded", message);
        assertContains("9.7", message);
        assertContains("rocksdbs.txt", message);
      }
    }
  }

  @Test
  void thePluginLoadsWhereRocksDbDidIfTheTemporaryFolderWillNotDo() throws Exception {
    String temporary = System.getProperty("java.io.tmpdir");
    try (URLClassLoader loader = trommelOver(rocksDb(home(RocksDB.class)))) {
      Class<?> unpacker = loader.loadClass(NativeLibraryLoader.class.getName());
      unpacker
          .getMethod("loadLibrary", String.class)
          .invoke(unpacker.getMethod("getInstance").invoke(null), folder.toString());
      System.setProperty("java.io.tmpdir", folder.resolve("missing").toString());
      runIn(loader);
    } finally {
      System.setProperty("java.io.tmpdir", temporary);
    }
  }

  private WeakReference<ClassLoader> runAndDiscard(ClassLoader rocksdb) throws Exception {
    try (URLClassLoader loader = trommelOver(rocksdb)) {
      runIn(loader);
      return new WeakReference<>(loader);
    }
  }

  private void runIn(ClassLoader loader) throws Exception {
    Object application =
        loader
            .loadClass(Application.class.getName())
            .getConstructor(Path.class)
            .newInstance(Files.createTempDirectory(folder, "db"));
    ((Callable<?>) application).call();
  }

  private static URLClassLoader rocksDb(URL jar) {
    return new URLClassLoader(new URL[] {jar}, ClassLoader.getPlatformClassLoader());
  }

  private static URLClassLoader trommelOver(ClassLoader rocksdb) {
    URL[] path = {
      home(Trommel.class),
      home(Application.class),
      home(Test.class),
      home(AssertionFailedError.class)
    };
    return new URLClassLoader(path, rocksdb);
  }

  private static URL home(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation();
  }

  private static URL jar(String name) throws IOException {
    return Path.of(System.getProperty("rocksdb.jars"), name).toUri().toURL();
  }
}
