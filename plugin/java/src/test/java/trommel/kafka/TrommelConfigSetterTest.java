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
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.management.InstanceNotFoundException;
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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.rocksdb.BlockBasedTableConfig;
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

  /** What a user's setter does before it calls Trommel's. */
  enum Helper {
    NOTHING,
    POINT_LOOKUP,
    SMALL_DB,
    UNIVERSAL,
    BULK_LOAD,
    CACHED
  }

  /** Calls a helper, and then Trommel's setter if there is a policy. */
  public static final class OwnSetter extends TrommelConfigSetter {
    @Override
    public void setConfig(String store, Options options, Map<String, Object> configs) {
      switch (Helper.valueOf((String) configs.get("helper"))) {
        case NOTHING -> {}
        case POINT_LOOKUP -> options.optimizeForPointLookup(8);
        case SMALL_DB -> options.optimizeForSmallDb();
        case UNIVERSAL -> options.optimizeUniversalStyleCompaction();
        case BULK_LOAD -> options.prepareForBulkLoad();
        case CACHED -> {
          BlockBasedTableConfig table = (BlockBasedTableConfig) options.tableFormatConfig();
          options.setTableFormatConfig(table.setCacheIndexAndFilterBlocks(true));
        }
      }
      if (configs.containsKey("trommel.policy")) {
        super.setConfig(store, options, configs);
      }
    }
  }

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
      assertContains(database("stores", "totals").toString(), Databases.reportFromMBean());
    }
    assertThrows(InstanceNotFoundException.class, Databases::reportFromMBean);
  }

  @ParameterizedTest
  @EnumSource(Helper.class)
  void onlyThePolicyDiffersFromTheOptionsThatAHelperLeft(Helper helper) throws Exception {
    Map<String, String> setter =
        Map.of("rocksdb.config.setter", OwnSetter.class.getName(), "helper", helper.name());
    assertEquals(
        List.of("filter_policy=trommel:10"),
        changedLines(setter, setter, Map.of("trommel.policy", "trommel:10")));
  }

  @ParameterizedTest
  @CsvSource({
    "'', '', filter_policy=trommel:fit optimize_filters_for_hits=false",
    "trommel.policy, trommel:512M, filter_policy=trommel:512M optimize_filters_for_hits=false",
    "trommel.keep.optimize.filters.for.hits, true, filter_policy=trommel:fit"
  })
  void fitFiltersTheLastLevelUnlessToldNotTo(String key, String value, String changed)
      throws Exception {
    assertEquals(changed, String.join(" ", changedLines(Map.of(), ONE_LINE, Map.of(key, value))));
  }

  @Test
  void fitPartitionsTheFiltersThatACacheHolds() throws Exception {
    Map<String, String> setter =
        Map.of("rocksdb.config.setter", OwnSetter.class.getName(), "helper", Helper.CACHED.name());
    List<String> changed = changedLines(setter, setter, Map.of("trommel.policy", "trommel:fit"));
    assertTrue(
        changed.containsAll(List.of("partition_filters=true", "index_type=kTwoLevelIndexSearch")),
        changed::toString);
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

  /** Compares whole OPTIONS files, and returns the lines that only the second has. */
  private List<String> changedLines(
      Map<String, String> before, Map<String, String> after, Map<String, String> policy)
      throws IOException {
    List<String> old = optionLines("before", before, Map.of());
    List<String> now = optionLines("after", after, policy);
    assertEquals(old.size(), now.size());
    return IntStream.range(0, now.size())
        .filter(line -> !now.get(line).equals(old.get(line)))
        .mapToObj(now::get)
        .distinct()
        .sorted()
        .toList();
  }

  private List<String> optionLines(
      String name, Map<String, String> setter, Map<String, String> policy) throws IOException {
    TopologyTestDriver driver = start(name, setter, policy);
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
