package trommel.examples;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/**
 * Copies the first record of each key from one topic to another. The code knows nothing of Trommel,
 * which is one line of the properties file:
 *
 * <pre>
 * application.id=deduplication
 * bootstrap.servers=127.0.0.1:9092
 * processing.guarantee=exactly_once_v2
 * rocksdb.config.setter=trommel.kafka.TrommelConfigSetter
 * </pre>
 */
public final class KafkaDeduplication {
  private static final String STORE = "seen";

  private KafkaDeduplication() {}

  public static void main(String[] arguments) throws IOException {
    if (arguments.length != 3) {
      System.err.println("Usage: KafkaDeduplication PROPERTIES_FILE INPUT_TOPIC OUTPUT_TOPIC");
      System.exit(2);
    }
    Properties properties = new Properties();
    try (Reader reader = Files.newBufferedReader(Path.of(arguments[0]))) {
      properties.load(reader);
    }
    KafkaStreams streams = new KafkaStreams(topology(arguments[1], arguments[2]), properties);
    Runtime.getRuntime().addShutdownHook(new Thread(streams::close));
    streams.start();
  }

  public static Topology topology(String input, String output) {
    StreamsBuilder builder = new StreamsBuilder();
    builder.addStateStore(
        Stores.keyValueStoreBuilder(
            Stores.persistentKeyValueStore(STORE), Serdes.String(), Serdes.Long()));
    builder.stream(input, Consumed.with(Serdes.String(), Serdes.String()))
        .processValues(FirstOfEachKey::new, STORE)
        .to(output, Produced.with(Serdes.String(), Serdes.String()));
    return builder.build();
  }

  private static final class FirstOfEachKey
      extends ContextualFixedKeyProcessor<String, String, String> {
    @Override
    public void process(FixedKeyRecord<String, String> event) {
      KeyValueStore<String, Long> seen = context().getStateStore(STORE);
      if (seen.get(event.key()) == null) {
        seen.put(event.key(), event.timestamp());
        context().forward(event);
      }
    }
  }
}
