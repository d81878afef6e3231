package trommel.spark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.util.Utils;

/** A streaming query that drops duplicate lines from a folder's files, with a batch for each. */
record Query(SparkSession spark, Path folder) {
  static final String PROVIDER = "spark.sql.streaming.stateStore.providerClass";
  static final String POLICY = "spark.sql.streaming.stateStore.trommel.policy";

  /** Starts a Spark in this process, which listens on loopback only. */
  static SparkSession localSpark(Path folder) {
    Utils.setCustomHostname("127.0.0.1");
    return SparkSession.builder()
        .master("local[1]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", false)
        .config("spark.sql.shuffle.partitions", 2)
        .config("spark.sql.warehouse.dir", folder.resolve("warehouse").toString())
        .getOrCreate();
  }

  Path checkpoint() {
    return folder.resolve("checkpoint");
  }

  /** Adds a batch with a key in the form of a UUID for each number. */
  void add(LongStream numbers) throws IOException {
    Files.write(
        Files.createTempFile(Files.createDirectories(folder.resolve("input")), "batch", ".txt"),
        numbers.mapToObj(i -> new UUID(i * 0x9e3779b97f4a7c15L, i).toString()).toList());
  }

  /** Starts or restarts the query, runs the new batches, and returns how many lines were new. */
  long run() throws TimeoutException, StreamingQueryException {
    AtomicLong lines = new AtomicLong();
    VoidFunction2<Dataset<Row>, Long> sink = (batch, unused) -> lines.addAndGet(batch.count());
    spark
        .readStream()
        .option("maxFilesPerTrigger", 1)
        .text(folder.resolve("input").toString())
        .dropDuplicates()
        .writeStream()
        .option("checkpointLocation", checkpoint().toString())
        .trigger(Trigger.AvailableNow())
        .foreachBatch(sink)
        .start()
        .awaitTermination();
    return lines.get();
  }
}
