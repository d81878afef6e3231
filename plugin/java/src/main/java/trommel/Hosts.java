package trommel;

import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.ColumnFamilyOptions;

/**
 * What this jar's classes for Kafka Streams, Flink and Spark share. It is public only because they
 * are in other packages, and it may change in any release.
 */
public final class Hosts {
  /** The policy of a host whose settings name none. */
  public static final String DEFAULT_POLICY = "trommel:fit";

  private Hosts() {}

  /** Whether this is {@code trommel:fit}, with or without a cap. Throws if it is invalid. */
  public static boolean isFit(String policy) {
    Listener.shared();
    return PolicyFilter.isFit(policy);
  }

  /** Whether this RocksDB partitions filters correctly under these configured options. */
  public static boolean canPartition(ColumnFamilyOptions family) {
    return PolicyFilter.canPartition(family);
  }

  /** Makes {@code copy} the family's table configuration, with the settings of the present one. */
  public static void replaceTableConfig(ColumnFamilyOptions family, BlockBasedTableConfig copy) {
    PrivateFields.replaceTableConfig(family, copy);
  }

  /** Offers the report as an MBean, at least until the result is run. */
  public static Runnable publishReport() {
    return ReportBean.publish();
  }

  /** The MBean {@code trommel:type=Report}. */
  public interface ReportMBean {
    /** Returns {@link Trommel#report}. */
    String getJson();
  }
}
