package trommel.kafka;

import static java.util.Map.entry;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A Kafka broker in a process of its own, which listens on loopback only. */
final class Broker implements AutoCloseable {
  static final int PARTITIONS = 2;
  private static final String LOOPBACK = "127.0.0.1";

  private final String address;
  private final JavaProcess process;
  private final Admin admin;

  Broker(Path folder) throws IOException, InterruptedException {
    String controller;
    try (ServerSocket first = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        ServerSocket second = new ServerSocket(0, 1, first.getInetAddress())) {
      address = LOOPBACK + ":" + first.getLocalPort();
      controller = LOOPBACK + ":" + second.getLocalPort();
    }
    String settings =
        JavaProcess.writeProperties(
            folder,
            Map.ofEntries(
                entry("process.roles", "broker,controller"),
                entry("node.id", "1"),
                entry("listeners", "PLAINTEXT://" + address + ",CONTROLLER://" + controller),
                entry("controller.listener.names", "CONTROLLER"),
                entry("controller.quorum.voters", "1@" + controller),
                entry("log.dirs", folder.resolve("data").toString()),
                entry("log.cleaner.enable", "false"),
                entry("group.initial.rebalance.delay.ms", "0"),
                entry("offsets.topic.num.partitions", "1"),
                entry("offsets.topic.replication.factor", "1"),
                entry("transaction.abort.timed.out.transaction.cleanup.interval.ms", "1000"),
                entry("transaction.state.log.num.partitions", "1"),
                entry("transaction.state.log.min.isr", "1"),
                entry("transaction.state.log.replication.factor", "1")));
    String[] format = {"format", "-c", settings, "--cluster-id=" + Uuid.randomUuid()};
    try (JavaProcess tool = new JavaProcess(folder, "kafka.tools.StorageTool", format)) {
      tool.awaitExit();
    }
    process = new JavaProcess(folder, "kafka.Kafka", settings);
    admin = Admin.create(Map.of("bootstrap.servers", address, "default.api.timeout.ms", 180_000));
  }

  String address() {
    return address;
  }

  void createTopic(String name) throws Exception {
    try {
      admin.createTopics(List.of(new NewTopic(name, PARTITIONS, (short) 1))).all().get();
    } finally {
      process.requireAlive();
    }
  }

  /** Sends one record for each of these keys' numbers, and returns how many it sent. */
  long send(String topic, IntStream numbers) {
    long[] sent = {0};
    Map<String, Object> settings = Map.of("bootstrap.servers", address, "batch.size", 1 << 18);
    try (var producer =
        new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
      numbers.forEachOrdered(
          number -> {
            // A record that is lost shows as a job that never reaches the count.
            var unused = producer.send(new ProducerRecord<>(topic, key(number), "#" + sent[0]++));
          });
    }
    return sent[0];
  }

  /** Distinct keys in the form of UUIDs. */
  static String key(int number) {
    return new UUID(number * 0x9e3779b97f4a7c15L, number).toString();
  }

  /** Returns how many records of its input an application has committed. */
  long committed(String application) throws Exception {
    return admin
        .listConsumerGroupOffsets(application)
        .partitionsToOffsetAndMetadata()
        .get()
        .values()
        .stream()
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
  }

  /** Returns how many processes of an application have a task. */
  long busyProcesses(String application) throws Exception {
    ConsumerGroupDescription group =
        admin.describeConsumerGroups(List.of(application)).all().get().get(application);
    return group.members().stream()
        .filter(member -> !member.assignment().topicPartitions().isEmpty())
        .count();
  }

  /** Returns the committed records of a topic as "key value", one partition after the other. */
  List<String> read(String topic) {
    Map<String, Object> settings = new HashMap<>();
    settings.put("bootstrap.servers", address);
    settings.put("isolation.level", "read_committed");
    settings.put("auto.offset.reset", "earliest");
    List<String> records = new ArrayList<>();
    try (var consumer =
        new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      for (int number = 0; number < PARTITIONS; number++) {
        TopicPartition partition = new TopicPartition(topic, number);
        consumer.assign(List.of(partition));
        long end = consumer.endOffsets(List.of(partition)).get(partition);
        while (consumer.position(partition) < end) {
          consumer
              .poll(Duration.ofMillis(100))
              .forEach(event -> records.add(event.key() + " " + event.value()));
        }
      }
    }
    return records;
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    process.close();
  }
}
