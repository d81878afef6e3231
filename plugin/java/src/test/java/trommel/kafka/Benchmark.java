package trommel.kafka;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import trommel.kafka.MeasuringSetter.Counts;

/**
 * Runs the deduplication job with Streams' Bloom filter and with Trommel in turn.
 *
 * <p>Usage: Benchmark [KEYS [ROUNDS [SETTING=VALUE]...]]
 */
public final class Benchmark {
  private record Run(double recordsPerSecond, Counts counts) {}

  private Benchmark() {}

  public static void main(String[] arguments) throws Exception {
    int keys = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 2_000_000;
    int rounds = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 5;
    Map<String, String> bloom = new HashMap<>();
    bloom.put("rocksdb.config.setter", MeasuringSetter.class.getName());
    // A pause of the machine must not make the job wipe and restore its stores.
    bloom.put("session.timeout.ms", "600000");
    bloom.put("transaction.timeout.ms", "600000");
    Stream.of(arguments)
        .skip(2)
        .map(pair -> pair.split("=", 2))
        .forEach(pair -> bloom.put(pair[0], pair[1]));
    Map<String, String> trommel = new HashMap<>(bloom);
    trommel.putIfAbsent("trommel.policy", "trommel:10");
    bloom.remove("trommel.policy");
    System.setProperty("compiler.level", "4");

    List<Run> bloomRuns = new ArrayList<>();
    List<Run> trommelRuns = new ArrayList<>();
    Path folder = Files.createTempDirectory("trommel-kafka");
    try (Broker broker = new Broker(folder.resolve("broker"))) {
      broker.createTopic(Job.INPUT);
      // After every tenth key, an earlier one comes again.
      long records =
          broker.send(
              Job.INPUT,
              IntStream.range(0, keys)
                  .flatMap(i -> i % 10 == 9 ? IntStream.of(i, i / 2) : IntStream.of(i)));
      // Each pair starts with the filter that ended the last, since the broker is still warming up.
      for (int turn = 0; turn < 2 * rounds; turn++) {
        if ((turn + 1) / 2 % 2 == 0) {
          bloomRuns.add(run(Job.create(broker, folder, "bloom-" + turn), bloom, records));
        } else {
          trommelRuns.add(run(Job.create(broker, folder, "trommel-" + turn), trommel, records));
        }
      }
    } finally {
      try (Stream<Path> files = Files.walk(folder)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }

    System.out.printf("%n%-36s %12s %12s %8s%n", "Median", "Bloom", "Trommel", "Ratio");
    compare("Records per second", bloomRuns, trommelRuns, Run::recordsPerSecond);
    compare(
        "False positives per million lookups",
        bloomRuns,
        trommelRuns,
        run -> 1e6 * run.counts().falsePositivesPerLookup());
    compare(
        "Bytes of filters at the end",
        bloomRuns,
        trommelRuns,
        run -> (double) run.counts().filterBytes());
  }

  /** Times the job from its first commit to its last, which leaves out the JVM's start. */
  private static Run run(Job job, Map<String, String> settings, long records) throws Exception {
    try (JavaProcess process = job.start(settings)) {
      job.awaitCommitted(process, 1);
      long first = job.broker().committed(job.name());
      long start = System.nanoTime();
      job.awaitCommitted(process, records);
      double seconds = (System.nanoTime() - start) / 1e9;
      Run run = new Run((double) (records - first) / seconds, Counts.parse(process.stop()));
      System.out.printf(
          "%-10s %8.0f records per second, %s%n", job.name(), run.recordsPerSecond(), run.counts());
      return run;
    }
  }

  private static void compare(
      String name, List<Run> bloom, List<Run> trommel, ToDoubleFunction<Run> figure) {
    double before = median(bloom, figure);
    double after = median(trommel, figure);
    System.out.printf("%-36s %12.0f %12.0f %8.3f%n", name, before, after, after / before);
  }

  private static double median(List<Run> runs, ToDoubleFunction<Run> figure) {
    double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
