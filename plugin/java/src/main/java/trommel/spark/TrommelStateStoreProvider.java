package trommel.spark;

import java.lang.reflect.Method;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.execution.streaming.state.KeyStateEncoderSpec;
import org.apache.spark.sql.execution.streaming.state.RocksDBStateStoreProvider;
import org.apache.spark.sql.execution.streaming.state.StateSchemaProvider;
import org.apache.spark.sql.execution.streaming.state.StateStoreConf;
import org.apache.spark.sql.execution.streaming.state.StateStoreId;
import org.apache.spark.sql.types.StructType;
import org.rocksdb.Options;
import scala.Option;
import trommel.Hosts;
import trommel.Trommel;

/**
 * Spark's RocksDB state store, with Trommel's filters.
 *
 * <pre>
 * spark.sql.streaming.stateStore.providerClass=trommel.spark.TrommelStateStoreProvider
 * spark.sql.streaming.stateStore.trommel.policy=trommel:512M
 * </pre>
 *
 * <p>The second line is optional, and the default is {@code trommel:fit}.
 */
public class TrommelStateStoreProvider extends RocksDBStateStoreProvider {
  // Spark passes a provider only the settings with this prefix.
  private static final String POLICY = "spark.sql.streaming.stateStore.trommel.policy";

  private volatile Runnable withdrawReport = () -> {};

  /**
   * Spark makes one provider for each partition of each stateful operator.
   *
   * @throws UnsupportedOperationException if this Spark's internals are not those of Spark 4
   */
  @SuppressWarnings("ReturnValueIgnored") // The lookups throw if a method is missing.
  public TrommelStateStoreProvider() {
    Class<?> spark = RocksDBStateStoreProvider.class;
    try {
      // Spark would otherwise call an `init` that is not overridden, and run without Trommel.
      for (Method method : spark.getDeclaredMethods()) {
        if (method.getName().equals("init")) {
          TrommelStateStoreProvider.class.getDeclaredMethod("init", method.getParameterTypes());
        }
      }
      spark.getMethod("rocksDB").getReturnType().getMethod("rocksDbOptions");
      StateStoreConf.class.getMethod("sqlConfs");
    } catch (NoSuchMethodException | LinkageError e) {
      throw new UnsupportedOperationException(
          "trommel: this Spark's internals differ from those of Spark 4.0 to 4.3, for which"
              + " TrommelStateStoreProvider was written; use "
              + spark.getName()
              + " instead ("
              + e
              + ")",
          e);
    }
  }

  /** Spark makes its options here, and opens the database later. */
  @Override
  public void init(
      StateStoreId id,
      StructType keySchema,
      StructType valueSchema,
      KeyStateEncoderSpec keyEncoding,
      boolean useColumnFamilies,
      StateStoreConf settings,
      Configuration hadoop,
      boolean useMultipleValuesPerKey,
      Option<StateSchemaProvider> schemas) {
    super.init(
        id,
        keySchema,
        valueSchema,
        keyEncoding,
        useColumnFamilies,
        settings,
        hadoop,
        useMultipleValuesPerKey,
        schemas);
    Option<String> named = settings.sqlConfs().get(POLICY);
    Options options = rocksDB().rocksDbOptions();
    try {
      Trommel.configure(options, named.isDefined() ? named.get().strip() : Hosts.DEFAULT_POLICY);
    } catch (RuntimeException e) {
      // Spark does not close a provider whose `init` failed.
      super.close();
      throw e;
    }
    withdrawReport = Hosts.publishReport();
  }

  @Override
  public void close() {
    withdrawReport.run();
    super.close();
  }
}
