package trommel.examples;

import java.io.IOException;
import java.util.Map;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFilterFunction;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A local Flink job that prints the first of each number in a stream. */
public final class FlinkDeduplication {
  private FlinkDeduplication() {}

  public static void main(String[] arguments) throws Exception {
    Configuration configuration = localRocksDb();
    configuration.setString(
        "state.backend.rocksdb.options-factory", "trommel.flink.TrommelOptionsFactory");

    StreamExecutionEnvironment flink =
        StreamExecutionEnvironment.createLocalEnvironment(1, configuration);
    deduplicate(flink.fromData(3L, 1L, 4L, 1L, 5L, 3L)).print();
    flink.execute("deduplication");
  }

  /** Settings for a cluster inside this process, which listens on loopback only. */
  public static Configuration localRocksDb() {
    return Configuration.fromMap(
        Map.of(
            "state.backend.type", "rocksdb",
            "jobmanager.bind-host", "127.0.0.1",
            "jobmanager.rpc.address", "127.0.0.1",
            "taskmanager.bind-host", "127.0.0.1",
            "taskmanager.host", "127.0.0.1",
            "rest.address", "127.0.0.1",
            "rest.bind-address", "127.0.0.1",
            "rest.bind-port", "0"));
  }

  public static DataStream<Long> deduplicate(DataStream<Long> numbers) {
    return numbers.keyBy(number -> number, Types.LONG).filter(new FirstOfEachKey()).uid("seen");
  }

  private static final class FirstOfEachKey extends RichFilterFunction<Long> {
    private static final long serialVersionUID = 1L;

    private transient ValueState<Boolean> seen;

    @Override
    public void open(OpenContext context) {
      seen = getRuntimeContext().getState(new ValueStateDescriptor<>("seen", Types.BOOLEAN));
    }

    @Override
    public boolean filter(Long number) throws IOException {
      if (seen.value() != null) {
        return false;
      }
      seen.update(true);
      return true;
    }
  }
}
