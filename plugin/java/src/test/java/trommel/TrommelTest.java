package trommel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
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
import java.util.function.BiConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.AbstractEventListener;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.ConfigOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.Filter;
import org.rocksdb.LRUCache;
import org.rocksdb.MutableColumnFamilyOptions;
import org.rocksdb.MutableDBOptions;
import org.rocksdb.Options;
import org.rocksdb.OptionsUtil;
import org.rocksdb.PlainTableConfig;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;
import org.rocksdb.TableFileCreationBriefInfo;
import org.rocksdb.TableProperties;
import trommel.examples.MissingKeys;

/** The script test-rocksdbs runs this once for each RocksDB that the jar serves. */
final class TrommelTest {
  @TempDir Path path;
  private final Options options = new Options();

  private static final class FileCounter extends AbstractEventListener {
    final AtomicInteger files = new AtomicInteger();

    FileCounter() {
      super(EnabledEventCallback.ON_TABLE_FILE_CREATION_STARTED);
    }

    @Override
    public void onTableFileCreationStarted(TableFileCreationBriefInfo file) {
      files.incrementAndGet();
    }
  }

  @BeforeAll
  static void runsOnTheRocksDbThatTheScriptMeant() {
    RocksDB.loadLibrary();
    RocksDB.Version loaded = RocksDB.rocksdbVersion();
    String minor = loaded.getMajor() + "." + loaded.getMinor();
    assertEquals(System.getProperty("expected.rocksdb", minor), minor);
  }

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
    // The budget keeps some room for a full level 0.
    assertTrue(trommel.bitsPerKey() > 9.5 && trommel.bitsPerKey() < 10.3, both);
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
            ColumnFamilyOptions.getColumnFamilyOptionsFromProps(
                property("block_based_table_factory", "{block_size=23456}"));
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
  void copiesOfOneFamilysOptionsKeepTheirOwnPolicies() throws Exception {
    BlockBasedTableConfig shared =
        new BlockBasedTableConfig().setBlockSize(12345).setCacheIndexAndFilterBlocks(true);
    try (DBOptions database =
            new DBOptions().setCreateIfMissing(true).setCreateMissingColumnFamilies(true);
        ColumnFamilyOptions first = new ColumnFamilyOptions().setTableFormatConfig(shared);
        ColumnFamilyOptions second = new ColumnFamilyOptions(first)) {
      Trommel.configure(database, first, "trommel:fit");
      Trommel.configure(database, second, "trommel:14");
      first.setTableFormatConfig(first.tableFormatConfig());
      second.setTableFormatConfig(second.tableFormatConfig());
      RocksDB.open(database, path.toString(), families(first, second), new ArrayList<>()).close();
    }
    String[] sections = optionsFile(path).split("\\[CFOptions ", -1);
    for (String line : List.of("filter_policy=trommel:fit", "partition_filters=true")) {
      assertContains(line, sections[1]);
    }
    for (String line :
        List.of("filter_policy=trommel:14", "index_type=kBinarySearch", "block_size=12345")) {
      assertContains(line, sections[2]);
    }
  }

  @Test
  void addsItsListenerOnceAndKeepsTheOthers() throws Exception {
    try (FileCounter own = new FileCounter()) {
      options.setListeners(List.of(own));
      Trommel.configure(options, "trommel:7");
      Trommel.configure(options, "trommel:10");
      List<AbstractEventListener> listeners = options.listeners();
      assertEquals(List.of(own, Listener.shared()), listeners);
      listeners.get(1).close();
      assertBeatsBloom(options.setListeners(listeners), path);
      assertEquals(1, own.files.get());
    }
  }

  @Test
  void keepsWhatTheCallerHasSetAndClosed() throws Exception {
    FileCounter own = new FileCounter();
    try (own;
        Cache cache = new LRUCache(1234567);
        Filter bloom = new BloomFilter()) {
      options.setListeners(List.of(own));
      options.setTableFormatConfig(
          new BlockBasedTableConfig().setBlockCache(cache).setFilterPolicy(bloom));
    }
    Trommel.configure(options, "trommel:10");
    assertBeatsBloom(options, path);
    assertEquals(1, own.files.get());
    try (RocksDB db = RocksDB.open(options, path.toString())) {
      assertEquals(1234567, db.getLongProperty("rocksdb.block-cache-capacity"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "trommel:fit",
        "trommel:512M",
        "trommel.cuckoo:12.6",
        "{id=trommel; fp_rate=0.00001; max_filter_bytes=4M}",
        "{id=trommel; level_bits=20:9; level_kinds=bloom:cuckoo-semi-sorted}"
      })
  void everyCallThatParsesOptionsStillWorks(String policy) throws Exception {
    options.setCreateIfMissing(true).setMaxBackgroundJobs(3).setMaxWriteBufferNumber(5);
    Trommel.configure(options, policy);
    try (RocksDB db = RocksDB.open(options, path.toString())) {
      assertEquals(3, db.getDBOptions().maxBackgroundJobs());
      assertEquals(5, db.getOptions().maxWriteBufferNumber());
      db.setDBOptions(MutableDBOptions.builder().setMaxBackgroundJobs(4).build());
      db.setOptions(MutableColumnFamilyOptions.builder().setMaxWriteBufferNumber(6).build());
      assertEquals(4, db.getDBOptions().maxBackgroundJobs());
      assertEquals(6, db.getOptions(db.getDefaultColumnFamily()).maxWriteBufferNumber());
    }
    String written = policyLine();
    assertContains("trommel", written);
    reopenFromOptionsFile((database, families) -> {});
    assertEquals(written, policyLine());
  }

  @Test
  void propertiesCanNameTheListenerAndThePolicy() throws Exception {
    Trommel.report();
    try (DBOptions database = DBOptions.getDBOptionsFromProps(property("listeners", "trommel"));
        ColumnFamilyOptions family =
            ColumnFamilyOptions.getColumnFamilyOptionsFromProps(
                property("block_based_table_factory", "{filter_policy=trommel:10}"));
        Options joined = new Options(database, family)) {
      assertEquals(List.of(Listener.shared()), joined.listeners());
      assertBeatsBloom(joined, path);
    }
  }

  @Test
  void rewritesAnotherPolicysFiltersAndReportsThem() throws Exception {
    int keys = 50_000;
    try (Filter bloom = new BloomFilter(10)) {
      options.setTableFormatConfig(new BlockBasedTableConfig().setFilterPolicy(bloom));
    }
    try (DBOptions database =
            new DBOptions().setCreateIfMissing(true).setCreateMissingColumnFamilies(true);
        ColumnFamilyOptions family = new ColumnFamilyOptions(options)) {
      List<ColumnFamilyHandle> handles = new ArrayList<>();
      try (RocksDB db =
          RocksDB.open(database, path.toString(), families(family, family), handles)) {
        Databases.write(db, handles.get(1), keys);
        db.compactRange(handles.get(1));
      }
      Trommel.configure(database, family, "trommel:6");
      handles.clear();
      try (RocksDB db =
          RocksDB.open(database, path.toString(), families(family, family), handles)) {
        long size = db.getColumnFamilyMetaData(handles.get(1)).size();
        assertEquals(10, bits(db, handles.get(1)), 0.3);
        assertEquals(size, Trommel.rewriteFilters(db, Long.MAX_VALUE));
        assertEquals(6, bits(db, handles.get(1)), 0.3);
        assertEquals(0, Trommel.rewriteFilters(db, Long.MAX_VALUE));
        Databases.read(db, handles.get(1), keys);
        for (String part : List.of(path.toString(), "\"second\"", "\"trommel:6\"")) {
          assertContains(part, Trommel.report());
        }
      }
    }
  }

  @Test
  void rewritingRefusesAReadOnlyOrClosedDatabase() throws Exception {
    Trommel.configure(options, "trommel:10");
    assertBeatsBloom(options, path);
    RocksDB db = RocksDB.openReadOnly(options, path.toString());
    try (db) {
      RocksDBException error =
          assertThrows(RocksDBException.class, () -> Trommel.rewriteFilters(db, 1 << 20));
      assertContains("read-only", error.getMessage());
      assertEquals(Status.Code.NotSupported, error.getStatus().getCode());
      assertRefused("below zero", () -> Trommel.rewriteFilters(db, -1));
    }
    assertRefused("closed", () -> Trommel.rewriteFilters(db, 1 << 20));
  }

  /** The budget reads the cache through virtual functions, whose order differs among versions. */
  @Test
  void fitShrinksFiltersToASmallCache() throws Exception {
    double roomy = bitsOfFitInACache(64 << 20);
    double tight = bitsOfFitInACache(64 << 10);
    assertTrue(tight < roomy - 1, tight + " bits per key against " + roomy);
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

    reopenFromOptionsFile(
        (database, families) -> {
          Trommel.configure(database, families, "trommel.bloom:12");
          assertEquals(List.of(Listener.shared()), database.listeners());
        });
    assertContains("trommel.bloom:12", policyLine());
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

  private double bitsOfFitInACache(long capacity) throws Exception {
    try (Cache cache = new LRUCache(capacity)) {
      options.setCreateIfMissing(true);
      options.setTableFormatConfig(
          new BlockBasedTableConfig().setBlockCache(cache).setCacheIndexAndFilterBlocks(true));
      Trommel.configure(options, "trommel:fit");
      try (RocksDB db = RocksDB.open(options, path.resolve("cache" + capacity).toString())) {
        for (int round = 0; round < 2; round++) {
          Databases.write(db, db.getDefaultColumnFamily(), 100_000);
        }
        db.compactRange();
        return bits(db, db.getDefaultColumnFamily());
      }
    }
  }

  private void reopenFromOptionsFile(BiConsumer<DBOptions, List<ColumnFamilyDescriptor>> change)
      throws Exception {
    List<ColumnFamilyDescriptor> families = new ArrayList<>();
    try (ConfigOptions config = new ConfigOptions();
        DBOptions database = new DBOptions()) {
      OptionsUtil.loadLatestOptions(config, path.toString(), database, families);
      change.accept(database, families);
      RocksDB.open(database, path.toString(), families, new ArrayList<>()).close();
    } finally {
      families.forEach(family -> family.getOptions().close());
    }
  }

  private String policyLine() throws Exception {
    return optionsFile(path)
        .lines()
        .filter(line -> line.contains("filter_policy="))
        .collect(joining());
  }

  private static void assertRefused(String cause, Executable call) {
    assertContains(cause, assertThrows(IllegalArgumentException.class, call).getMessage());
  }

  private static Properties property(String name, String value) {
    Properties properties = new Properties();
    properties.setProperty(name, value);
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
    return bits(db, family);
  }

  private static double bits(RocksDB db, ColumnFamilyHandle family) throws Exception {
    TableProperties file = db.getPropertiesOfAllTables(family).values().iterator().next();
    return 8.0 * file.getFilterSize() / file.getNumEntries();
  }
}
