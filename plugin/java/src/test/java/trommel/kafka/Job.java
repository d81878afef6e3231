package trommel.kafka;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import trommel.examples.KafkaDeduplication;

/** The deduplication example, exactly-once, from the topic {@link #INPUT} to one of its name. */
record Job(Broker broker, Path folder, String name) {
  static final String INPUT = "events";

  static Job create(Broker broker, Path folder, String name) throws Exception {
    broker.createTopic(name);
    return new Job(broker, folder, name);
  }

  /** Starts one more process of the job, with a state directory of its own. */
  JavaProcess start(Map<String, String> settings) throws IOException {
    Path home = Files.createTempDirectory(folder, name);
    Map<String, String> all = new HashMap<>(settings);
    all.put("application.id", name);
    all.put("bootstrap.servers", broker.address());
    all.put("processing.guarantee", "exactly_once_v2");
    all.put("state.dir", home.resolve("state").toString());
    all.put("session.timeout.ms", "6000");
    all.put("heartbeat.interval.ms", "500");
    return new JavaProcess(
        home,
        KafkaDeduplication.class.getName(),
        JavaProcess.writeProperties(home, all),
        INPUT,
        name);
  }

  void awaitCommitted(JavaProcess process, long records) {
    awaitUntil(process, () -> broker.committed(name) >= records);
  }

  void awaitBusyProcesses(JavaProcess process, int count) {
    awaitUntil(process, () -> broker.busyProcesses(name) == count);
  }

  private static void awaitUntil(JavaProcess process, Callable<Boolean> condition) {
    await()
        .atMost(Duration.ofMinutes(10))
        .pollInterval(Duration.ofMillis(50))
        .failFast(process::requireAlive)
        // The broker knows nothing of the job until a process has joined.
        .ignoreExceptions()
        .until(condition);
  }
}
