package trommel;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksObject;
import org.rocksdb.TableFormatConfig;

/** All that Trommel reaches by reflection, because the public setters change too much. */
final class PrivateFields {
  private PrivateFields() {}

  /**
   * Whether these options forward their setters to others, as those of Kafka Streams do. An
   * adapter's own native options do not open the database.
   */
  @SuppressWarnings("ReferenceEquality")
  static boolean isAdapter(Options options) {
    return options.tableFormatConfig() != tableConfig(options);
  }

  /** Returns the options of this type to which an adapter forwards. */
  static <T> T held(Options adapter, Class<T> type) {
    for (Class<?> in = adapter.getClass(); in != Options.class; in = in.getSuperclass()) {
      for (Field field : in.getDeclaredFields()) {
        if (field.getType() == type && !Modifier.isStatic(field.getModifiers())) {
          return type.cast(get(field, adapter));
        }
      }
    }
    throw new UnsupportedOperationException(
        "trommel: "
            + adapter.getClass().getName()
            + " forwards its setters, but holds no "
            + type.getSimpleName()
            + "; configure the options that it forwards to");
  }

  /** Returns the table configuration of an {@code Options} or a {@code ColumnFamilyOptions}. */
  static TableFormatConfig tableConfig(RocksObject family) {
    return (TableFormatConfig) get(tableConfigField(family), family);
  }

  /**
   * Fills {@code copy} from the family's table configuration, if it has one, and puts it in that
   * one's place. The native options do not change.
   */
  static void replaceTableConfig(RocksObject family, BlockBasedTableConfig copy) {
    TableFormatConfig original = tableConfig(family);
    for (Field field : BlockBasedTableConfig.class.getDeclaredFields()) {
      if (original instanceof BlockBasedTableConfig && !Modifier.isStatic(field.getModifiers())) {
        set(field, copy, get(field, original));
      }
    }
    set(tableConfigField(family), family, copy);
  }

  private static Field tableConfigField(RocksObject family) {
    Class<?> type = family instanceof Options ? Options.class : ColumnFamilyOptions.class;
    try {
      return type.getDeclaredField("tableFormatConfig_");
    } catch (NoSuchFieldException e) {
      throw unknown(e);
    }
  }

  private static Object get(Field field, Object object) {
    try {
      field.setAccessible(true);
      return field.get(object);
    } catch (IllegalAccessException e) {
      throw unknown(e);
    }
  }

  private static void set(Field field, Object object, Object value) {
    try {
      field.setAccessible(true);
      field.set(object, value);
    } catch (IllegalAccessException e) {
      throw unknown(e);
    }
  }

  private static UnsupportedOperationException unknown(ReflectiveOperationException cause) {
    return new UnsupportedOperationException(
        "trommel: this RocksJava differs from those that Trommel knows: " + cause, cause);
  }
}
