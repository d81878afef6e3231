package trommel.kafka;

import static java.util.stream.IntStream.range;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import trommel.kafka.MeasuringSetter.Counts;

/** A broker and two Streams processes, of which one is killed. */
final class ClusterTest {
  private static final int KEYS = Integer.getInteger("cluster.keys", 120_000);
  private static final String SETTER = "rocksdb.config.setter";
  private static final Map<String, String> BLOOM =
      Map.of(
          SETTER,
          MeasuringSetter.class.getName(),
          MeasuringSetter.WRITE_BUFFER_BYTES,
          Integer.toString(4 * KEYS),
          MeasuringSetter.FILTER_LAST_LEVEL,
          "true");

  @TempDir Path folder;

  @Test
  void deduplicatesExactlyAsWithBloomThroughAKillAndARestore() throws Exception {
    try (Broker broker = new Broker(folder.resolve("broker"))) {
      broker.createTopic(Job.INPUT);
      Map<String, String> ownSetter = new HashMap<>(BLOOM);
      ownSetter.put("trommel.policy", "trommel:10");

      long records;
      Counts trommel;
      Job job = Job.create(broker, folder, "trommel");
      try (JavaProcess victim = job.start(Map.of(SETTER, TrommelConfigSetter.class.getName()));
          JavaProcess survivor = job.start(ownSetter)) {
        job.awaitBusyProcesses(victim, 2);
        records = broker.send(Job.INPUT, range(0, KEYS / 2));
        job.awaitCommitted(victim, records);

        // The kill falls while records flow. Every key then comes again, so one that the restored
        // store has lost appears twice in the output.
        records +=
            broker.send(
                Job.INPUT,
                range(KEYS / 2, KEYS)
                    .peek(
                        number -> {
                          if (number == KEYS / 4 * 3) {
                            victim.kill();
                          }
                        }));
        records += broker.send(Job.INPUT, range(0, KEYS));
        job.awaitCommitted(survivor, records);
        trommel = Counts.parse(survivor.stop());
      }

      Counts bloom;
      Job baseline = Job.create(broker, folder, "bloom");
      try (JavaProcess process = baseline.start(BLOOM)) {
        baseline.awaitCommitted(process, records);
        bloom = Counts.parse(process.stop());
      }

      List<String> output = broker.read(job.name());
      assertEquals(KEYS, output.size());
      assertIterableEquals(broker.read(baseline.name()), output);

      String both = trommel + " against Bloom's " + bloom;
      System.out.println(both);
      assertTrue(trommel.filterBytes() > bloom.filterBytes() / 2, both);
      assertTrue(3 * trommel.falsePositivesPerLookup() < bloom.falsePositivesPerLookup(), both);
    }
  }
}
