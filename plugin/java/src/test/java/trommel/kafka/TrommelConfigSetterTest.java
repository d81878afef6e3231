package trommel.kafka;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static trommel.Databases.assertContains;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.Options;
import org.rocksdb.SstFileReader;
import org.rocksdb.TableProperties;
import trommel.Databases;

/** The one line of configuration, on real stores without a broker. */
final class TrommelConfigSetterTest {
  private static final Map<String, String> ONE_LINE =
      Map.of("rocksdb.config.setter", "trommel.kafka.TrommelConfigSetter");
  private static final int KEYS = 5_000;

  @TempDir Path folder;

  @Test
  void keyValueAndWindowStoresGetFiltersOfThePolicysSizeAndLoseNoKey() throws Exception {
    try (TopologyTestDriver driver =
        start("stores", ONE_LINE, Map.of("trommel.policy", "trommel:7"))) {
      TestInputTopic<String, String> events =
          driver.createInputTopic("events", new StringSerializer(), new StringSerializer());
      KeyValueStore<String, Long> totals = driver.getKeyValueStore("totals");
      WindowStore<String, Long> windows = driver.getWindowStore("windows");
      for (int i = 0; i < KEYS; i++) {
        events.pipeInput(key(i), "", 0L);
      }
      for (String store : List.of("totals", "windows")) {
        Path database = database("stores", store);
        TableProperties file =
            await()
                .atMost(Duration.ofMinutes(3))
                .ignoreExceptions()
                .until(() -> largestFile(database), Objects::nonNull);
        assertEquals(7, 8.0 * file.getFilterSize() / file.getNumEntries(), 0.5, store);
      }
      for (int i = 0; i < KEYS; i++) {
        assertEquals(1, totals.get(key(i)));
        assertEquals(1, windows.fetch(key(i), 0));
      }
    }
  }

  @Test
  void onlyThePolicyAndTheListenerDifferFromStreamsOwnOptions() throws Exception {
    List<String> bloom = optionLines("bloom", Map.of());
    List<String> changed =
        optionLines("trommel", ONE_LINE).stream()
            .filter(line -> !bloom.contains(line))
            .distinct()
            .toList();
    assertEquals(List.of("listeners={trommel}", "filter_policy=trommel:10"), changed);
  }

  @Test
  void anInvalidPolicyStopsTheApplication() {
    Throwable error =
        assertThrows(
            RuntimeException.class,
            () -> start("invalid", ONE_LINE, Map.of("trommel.policy", "trommel:1o")));
    while (error.getCause() != null) {
      error = error.getCause();
    }
    assertTrue(error instanceof IllegalArgumentException, error::toString);
    assertContains("1o", error.getMessage());
  }

  private TopologyTestDriver start(
      String name, Map<String, String> setter, Map<String, String> policy) {
    StreamsBuilder builder = new StreamsBuilder();
    KGroupedStream<String, String> events =
        builder.stream("events", Consumed.with(Serdes.String(), Serdes.String())).groupByKey();
    events.count(Materialized.as("totals"));
    events
        .windowedBy(TimeWindows.ofSizeWithNoGrace(Duration.ofHours(1)))
        .count(Materialized.as("windows"));

    Properties properties = new Properties();
    properties.putAll(setter);
    properties.putAll(policy);
    properties.put("application.id", name);
    properties.put("bootstrap.servers", "127.0.0.1:0");
    properties.put("state.dir", folder.toString());
    properties.put("statestore.cache.max.bytes", "0");
    return new TopologyTestDriver(builder.build(), properties);
  }

  private List<String> optionLines(String name, Map<String, String> setter) throws IOException {
    TopologyTestDriver driver = start(name, setter, Map.of());
    try (driver) {
      return Databases.optionsFile(database(name, "totals")).lines().map(String::strip).toList();
    }
  }

  private Path database(String application, String store) throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve(application))) {
      return files
          .filter(file -> file.endsWith("CURRENT"))
          .map(Path::getParent)
          .filter(database -> database.getFileName().toString().startsWith(store))
          .findFirst()
          .orElseThrow();
    }
  }

  /** Keys so long that a store overflows Streams' write buffer of 16 MiB. */
  private static String key(int i) {
    return i + "k".repeat(4_000);
  }

  /** Throws until the flush is complete. */
  private static TableProperties largestFile(Path database) throws Exception {
    try (Stream<Path> files = Files.list(database);
        Options options = new Options();
        SstFileReader reader = new SstFileReader(options)) {
      reader.open(
          files
              .filter(file -> file.toString().endsWith(".sst"))
              .max(Comparator.comparingLong(file -> file.toFile().length()))
              .orElseThrow()
              .toString());
      return reader.getTableProperties();
    }
  }
}
