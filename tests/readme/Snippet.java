import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.Options;

/** Holds the README's Java, and hands the README's properties to Kafka Streams. */
final class Snippet {
  private Snippet() {}

  public static void main(String[] arguments) throws Exception {
    try (Options options = new Options()) {
      // README SNIPPET
    }

    Properties properties = new Properties();
    try (Reader file = Files.newBufferedReader(Path.of(arguments[0]))) {
      properties.load(file);
    }
    // Streams requires these two, but parsing its configuration connects to nothing.
    properties.put(StreamsConfig.APPLICATION_ID_CONFIG, "readme");
    properties.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "localhost:0");
    new StreamsConfig(properties)
        .getClass(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG)
        .asSubclass(RocksDBConfigSetter.class)
        .getConstructor()
        .newInstance();
  }
}
