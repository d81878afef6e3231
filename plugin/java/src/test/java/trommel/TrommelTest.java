package trommel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static trommel.Databases.assertBeatsBloom;
import static trommel.Databases.assertContains;
import static trommel.Databases.optionsFile;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.AbstractEventListener;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.ConfigOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.OptionsUtil;
import org.rocksdb.PlainTableConfig;
import org.rocksdb.RocksDB;
import org.rocksdb.TableFileCreationBriefInfo;
import org.rocksdb.TableProperties;
import trommel.examples.MissingKeys;

/** Maven runs this once for each RocksDB that the jar serves. */
final class TrommelTest {
  @TempDir Path path;
  private final Options options = new Options();

  @AfterEach
  void closeOptions() {
    options.close();
  }

  @Test
  void theExampleWastesFifteenTimesFewerReadsThanBloom() throws Exception {
    MissingKeys.Result bloom = MissingKeys.withBloom();
    MissingKeys.Result trommel = MissingKeys.withTrommel();
    String both = RocksDB.rocksdbVersion() + ": " + trommel + " against Bloom's " + bloom;
    System.out.println(both);
    assertEquals(0, trommel.lostKeys(), both);
    assertTrue(trommel.sortedRuns() >= 4, both);
    assertEquals(10, trommel.bitsPerKey(), 0.3, both);
    assertTrue(15 * trommel.falsePositives() <= bloom.falsePositives(), both);
  }

  @Test
  void keepsTheTableOptionsAndTheCache() throws Exception {
    try (Cache cache = new LRUCache(8 << 20)) {
      options.setTableFormatConfig(
          new BlockBasedTableConfig().setBlockSize(12345).setBlockCache(cache));
      Trommel.configure(options, "trommel:10");
      assertBeatsBloom(options, path);
      assertContains("block_size=12345", optionsFile(path));
      assertTrue(cache.getUsage() > 100_000);
    }
  }

  @Test
  void keepsTableOptionsThatOnlyTheNativeSideKnows() throws Exception {
    try (DBOptions database = new DBOptions();
        ColumnFamilyOptions family =
            ColumnFamilyOptions.getColumnFamilyOptionsFromProps(blockSizeProperty());
        Options joined = new Options(database, family)) {
      Trommel.configure(joined, "trommel:10");
      assertBeatsBloom(joined, path);
      assertContains("block_size=23456", optionsFile(path));
    }
  }

  @Test
  void survivesSettingTheSameTableConfigAgain() throws Exception {
    BlockBasedTableConfig table = new BlockBasedTableConfig();
    Trommel.configure(options.setTableFormatConfig(table), "trommel:10");
    System.gc();
    assertBeatsBloom(options.setTableFormatConfig(table.setBlockSize(8192)), path);
  }

  @Test
  void addsItsListenerOnceAndKeepsTheOthers() throws Exception {
    AtomicInteger files = new AtomicInteger();
    try (AbstractEventListener own =
        new AbstractEventListener(
            AbstractEventListener.EnabledEventCallback.ON_TABLE_FILE_CREATION_STARTED) {
          @Override
          public void onTableFileCreationStarted(TableFileCreationBriefInfo file) {
            files.incrementAndGet();
          }
        }) {
      options.setListeners(List.of(own));
      Trommel.configure(options, "trommel:7");
      Trommel.configure(options, "trommel:10");
      List<AbstractEventListener> listeners = options.listeners();
      assertEquals(2, listeners.size());
      assertSame(own, listeners.get(0));
      listeners.get(1).close();
      assertBeatsBloom(options.setListeners(listeners), path);
      assertEquals(1, files.get());
      assertContains("listeners={trommel}", optionsFile(path));
    }
  }

  @Test
  void theListenerShowsTheBudgetFilesThatItHasNeverRead() throws Exception {
    double told = bitsOfASmallFileAboveALargeOne("told", true);
    double guessed = bitsOfASmallFileAboveALargeOne("guessed", false);
    assertTrue(told > guessed + 1, told + " bits per key against " + guessed);
  }

  @Test
  void configuresOptionsThatWereLoadedFromTheirFile() throws Exception {
    Trommel.configure(options, "trommel:10");
    assertBeatsBloom(options, path);

    List<ColumnFamilyDescriptor> families = new ArrayList<>();
    try (ConfigOptions config = new ConfigOptions();
        DBOptions database = new DBOptions()) {
      OptionsUtil.loadLatestOptions(config, path.toString(), database, families);
      assertEquals(options.listeners(), database.listeners());
      Trommel.configure(database, families, "trommel.bloom:12");
      assertEquals(1, database.listeners().size());
      RocksDB.open(database, path.toString(), families, new ArrayList<>()).close();
      assertContains("trommel.bloom:12", optionsFile(path));
    } finally {
      families.forEach(family -> family.getOptions().close());
    }
  }

  @Test
  void givesEachColumnFamilyItsOwnPolicy() throws Exception {
    try (DBOptions database =
            new DBOptions().setCreateIfMissing(true).setCreateMissingColumnFamilies(true);
        ColumnFamilyOptions small = new ColumnFamilyOptions();
        ColumnFamilyOptions large = new ColumnFamilyOptions()) {
      Trommel.configure(database, small, "trommel:6");
      Trommel.configure(database, large, "trommel:14");
      List<ColumnFamilyHandle> handles = new ArrayList<>();
      try (RocksDB db = RocksDB.open(database, path.toString(), families(small, large), handles)) {
        assertEquals(6, writeAndMeasureBits(db, handles.get(0)), 0.5);
        assertEquals(14, writeAndMeasureBits(db, handles.get(1)), 0.5);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"trommel:1o", "tromel:10", "bloomfilter:10", "trommel:-1", ""})
  void refusesAnInvalidPolicyAndChangesNothing(String policy) throws Exception {
    BlockBasedTableConfig table = new BlockBasedTableConfig();
    options.setTableFormatConfig(table).setCreateIfMissing(true);
    assertRefused("trommel", () -> Trommel.configure(options, policy));
    assertNull(table.filterPolicy());
    assertEquals(List.of(), options.listeners());
    RocksDB.open(options, path.toString()).close();
    assertContains("filter_policy=nullptr", optionsFile(path));
  }

  @Test
  void anErrorQuotesTheInvalidPart() {
    assertRefused("1o", () -> Trommel.configure(options, "trommel:1o"));
  }

  @Test
  void oneFamilyWithoutFiltersLeavesAllUnchanged() throws Exception {
    try (DBOptions database = new DBOptions().setCreateIfMissing(true);
        ColumnFamilyOptions usual = new ColumnFamilyOptions();
        ColumnFamilyOptions plain =
            new ColumnFamilyOptions().setTableFormatConfig(new PlainTableConfig())) {
      List<ColumnFamilyDescriptor> families = families(usual, plain);
      assertRefused("PlainTable", () -> Trommel.configure(database, families, "trommel:10"));
      RocksDB.open(database, path.toString(), families.subList(0, 1), new ArrayList<>()).close();
      assertFalse(optionsFile(path).contains("trommel"));
    }
  }

  @Test
  void refusesClosedAndMissingArguments() {
    assertThrows(NullPointerException.class, () -> Trommel.configure(options, null));
    assertThrows(NullPointerException.class, () -> Trommel.configure(null, "trommel:10"));
    try (DBOptions database = new DBOptions()) {
      assertRefused("no column families", () -> Trommel.configure(database, List.of(), "trommel"));
    }
    options.close();
    assertRefused("closed", () -> Trommel.configure(options, "trommel:10"));
  }

  private double bitsOfASmallFileAboveALargeOne(String name, boolean listening) throws Exception {
    String database = path.resolve(name).toString();
    options.setCreateIfMissing(true).setMaxOpenFiles(20);
    options.setTableFormatConfig(new BlockBasedTableConfig().setCacheIndexAndFilterBlocks(true));
    Trommel.configure(options, "trommel:9");
    try (RocksDB db = RocksDB.open(options, database)) {
      Databases.write(db, db.getDefaultColumnFamily(), 100_000);
      db.compactRange();
    }
    Trommel.configure(options, "trommel:10");
    if (!listening) {
      options.setListeners(List.of());
    }
    try (RocksDB db = RocksDB.open(options, database)) {
      Databases.write(db, db.getDefaultColumnFamily(), 1_000);
      return db.getPropertiesOfAllTables().values().stream()
          .filter(file -> file.getNumEntries() == 1_000)
          .mapToDouble(file -> 8.0 * file.getFilterSize() / file.getNumEntries())
          .sum();
    }
  }

  private static void assertRefused(String cause, Executable call) {
    assertContains(cause, assertThrows(IllegalArgumentException.class, call).getMessage());
  }

  private static Properties blockSizeProperty() {
    Properties properties = new Properties();
    properties.setProperty("block_based_table_factory", "{block_size=23456}");
    return properties;
  }

  private static List<ColumnFamilyDescriptor> families(
      ColumnFamilyOptions first, ColumnFamilyOptions second) {
    return List.of(
        new ColumnFamilyDescriptor(RocksDB.DEFAULT_COLUMN_FAMILY, first),
        new ColumnFamilyDescriptor("second".getBytes(UTF_8), second));
  }

  private static double writeAndMeasureBits(RocksDB db, ColumnFamilyHandle family)
      throws Exception {
    Databases.write(db, family, 20_000);
    Databases.read(db, family, 20_000);
    TableProperties file = db.getPropertiesOfAllTables(family).values().iterator().next();
    return 8.0 * file.getFilterSize() / file.getNumEntries();
  }
}
