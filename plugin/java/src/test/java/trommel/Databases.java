package trommel;

import static java.lang.management.ManagementFactory.getPlatformMBeanServer;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.ObjectName;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.FlushOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Statistics;
import org.rocksdb.TickerType;
import org.rocksdb.WriteOptions;

/** Writes, reads and examines the tests' databases. */
public final class Databases {
  private static final int KEYS = 20_000;

  private Databases() {}

  /** Returns the text of the newest OPTIONS file, which RocksDB wrote from its native options. */
  public static String optionsFile(Path database) throws IOException {
    try (Stream<Path> files = Files.list(database)) {
      return Files.readString(
          files
              .filter(file -> file.getFileName().toString().startsWith("OPTIONS-"))
              .max(Comparator.naturalOrder())
              .orElseThrow());
    }
  }

  public static void assertContains(String part, String text) {
    assertTrue(text.contains(part), () -> "no '" + part + "' in: " + text);
  }

  /** Reads the report as a monitoring tool does. */
  public static String reportFromMBean() throws JMException {
    return (String)
        getPlatformMBeanServer().getAttribute(new ObjectName("trommel:type=Report"), "Json");
  }

  /** Writes the even keys into one file. */
  static void write(RocksDB db, ColumnFamilyHandle family, int keys) throws RocksDBException {
    try (WriteOptions write = new WriteOptions().setDisableWAL(true);
        FlushOptions flush = new FlushOptions()) {
      for (int i = 0; i < keys; i++) {
        db.put(family, write, key(2 * i), key(i));
      }
      db.flush(flush, family);
    }
  }

  /** Checks that the even keys are there, and that the odd ones are not. */
  static void read(RocksDB db, ColumnFamilyHandle family, int keys) throws RocksDBException {
    for (int i = 0; i < keys; i++) {
      assertArrayEquals(key(i), db.get(family, key(2 * i)));
      assertNull(db.get(family, key(2 * i + 1)));
    }
  }

  /** Writes a database, reopens it, and checks its keys and the quality of its filter. */
  static void assertBeatsBloom(Options options, Path path) throws RocksDBException {
    try (RocksDB db = RocksDB.open(options.setCreateIfMissing(true), path.toString())) {
      write(db, db.getDefaultColumnFamily(), KEYS);
    }
    try (Statistics statistics = new Statistics();
        RocksDB db = RocksDB.open(options.setStatistics(statistics), path.toString())) {
      read(db, db.getDefaultColumnFamily(), KEYS);
      // No Bloom filter of 10 bits per key rejects more than 99.2% of missing keys.
      long rejected = statistics.getTickerCount(TickerType.BLOOM_FILTER_USEFUL);
      assertTrue(rejected > 0.996 * KEYS, rejected + " of " + KEYS + " were rejected");
    }
  }

  private static byte[] key(int i) {
    return ("key" + i).getBytes(UTF_8);
  }
}
