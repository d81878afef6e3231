package trommel.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.LongStream.range;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static trommel.Databases.assertContains;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.streaming.state.RocksDBStateStoreProvider;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trommel.Databases;

/** Real streaming queries, on the RocksDB that Spark brings. */
final class TrommelStateStoreProviderTest {
  private static final String SPARK = RocksDBStateStoreProvider.class.getName();
  private static final String TROMMEL = "trommel.spark.TrommelStateStoreProvider";
  private static final int KEYS = 10_000;

  @TempDir static Path home;
  private static SparkSession spark;

  @TempDir Path folder;
  private int batches;

  @BeforeAll
  static void startSpark() {
    spark = Query.localSpark(home);
  }

  @AfterAll
  static void stopSpark() {
    spark.stop();
  }

  @Test
  void aRestartedQueryLosesNoKeyAndItsFiltersMeetTheMisses() throws Exception {
    Query query = query(TROMMEL);
    assertContains("filter_policy=trommel:fit", runBatch(query));
    query.spark().conf().set(Query.POLICY, "trommel:12");
    assertContains("filter_policy=trommel:12", runBatch(query));

    String report = Databases.reportFromMBean();
    assertContains("\"trommel:12\"", report);
    assertTrue(Pattern.compile("\"misses\": ?[1-9]").matcher(report).find(), report);
  }

  @Test
  void aCheckpointAdoptsAndLeavesTheProviderThroughItsOffsetLog() throws Exception {
    Query query = query(SPARK);
    runBatch(query);
    query.spark().conf().set(Query.PROVIDER, TROMMEL);
    assertFalse(runBatch(query).contains("trommel"), "the checkpoint overrides the setting");

    renameProvider(query, SPARK, TROMMEL);
    assertContains("filter_policy=trommel:fit", runBatch(query));
    renameProvider(query, TROMMEL, SPARK);
    assertFalse(runBatch(query).contains("trommel"));
  }

  @Test
  void anInvalidPolicyFailsTheQuery() {
    Query query = query(TROMMEL);
    query.spark().conf().set(Query.POLICY, "trommel:1o");
    assertContains(
        "1o", assertThrows(StreamingQueryException.class, () -> runBatch(query)).getMessage());
  }

  @Test
  void anotherSparkIsRefusedByName() throws Exception {
    List<URL> path = new ArrayList<>();
    path.add(Path.of(System.getProperty("rocksdb.jars"), "old-spark.jar").toUri().toURL());
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (!entry.contains("spark-sql_")) {
        path.add(Path.of(entry).toUri().toURL());
      }
    }
    try (URLClassLoader loader =
        new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Throwable error =
          assertThrows(
                  InvocationTargetException.class,
                  () -> loader.loadClass(TROMMEL).getConstructor().newInstance())
              .getCause();
      assertInstanceOf(UnsupportedOperationException.class, error);
      assertContains("this Spark's internals differ", error.getMessage());
    }
  }

  private Query query(String provider) {
    Query query = new Query(spark.newSession(), folder);
    query.spark().conf().set(Query.PROVIDER, provider);
    return query;
  }

  /** Sends every key so far and some new ones, and returns the OPTIONS file of the new state. */
  private String runBatch(Query query) throws Exception {
    batches++;
    query.add(range(0, (long) batches * KEYS));
    assertEquals(KEYS, query.run());
    Path state = query.checkpoint().resolve("state/0/0/" + batches + ".zip");
    try (ZipFile zip = new ZipFile(state.toFile())) {
      ZipEntry options =
          zip.stream()
              .filter(entry -> entry.getName().startsWith("OPTIONS"))
              .findAny()
              .orElseThrow();
      return new String(zip.getInputStream(options).readAllBytes(), UTF_8);
    }
  }

  /** The steps that docs/jvm.md gives. */
  private void renameProvider(Query query, String from, String to) throws IOException {
    Path newest = query.checkpoint().resolve("offsets/" + (batches - 1));
    Files.writeString(newest, Files.readString(newest).replace(from, to));
    Files.deleteIfExists(newest.resolveSibling("." + newest.getFileName() + ".crc"));
  }
}
