package trommel.flink;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import trommel.Meter;

/**
 * Counts what the deduplication of distinct keys reads. Under `rescaled`, one task sees the first
 * half, two tasks restore its checkpoint, and only their reads count.
 *
 * <p>Usage: Benchmark deduplication|rescaled POLICY|default KEYS
 */
public final class Benchmark {
  private Benchmark() {}

  public static void main(String[] arguments) throws Exception {
    if (arguments.length != 3 || !List.of("deduplication", "rescaled").contains(arguments[0])) {
      System.err.println("Usage: Benchmark deduplication|rescaled POLICY|default KEYS");
      System.exit(2);
    }
    Class<?> factory =
        arguments[1].equals("default")
            ? Cluster.MeasuredDefault.class
            : Cluster.MeasuredTrommel.class;
    Map<String, String> settings =
        Map.of(Cluster.FACTORY, factory.getName(), "trommel.policy", arguments[1]);
    long keys = Long.parseLong(arguments[2]);
    Meter.playInTemporaryFolder(
        folder -> play(folder, settings, arguments[0].equals("rescaled") ? keys / 2 : 0, keys));
  }

  private static void play(Path folder, Map<String, String> settings, long restored, long keys)
      throws Exception {
    String checkpoint = null;
    if (restored > 0) {
      Cluster single = new Cluster(folder, 1);
      try {
        checkpoint = single.checkpoint(settings, restored);
      } finally {
        single.stop();
      }
    }
    Cluster cluster = new Cluster(folder, restored > 0 ? 2 : 1);
    try {
      cluster.run(settings, checkpoint, restored, keys).meter().print();
    } finally {
      cluster.stop();
    }
  }
}
