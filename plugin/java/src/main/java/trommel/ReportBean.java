package trommel;

import static java.lang.management.ManagementFactory.getPlatformMBeanServer;

import java.util.HashSet;
import java.util.Set;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.ObjectName;
import javax.management.StandardMBean;

/**
 * Registers the report's MBean while some store is open. If it stayed, it would keep the class
 * loader of a finished job alive.
 */
final class ReportBean {
  private static final Set<Object> stores = new HashSet<>();
  private static ObjectName name;

  private ReportBean() {}

  /** Returns what to run when the store closes. Running it again does nothing. */
  static synchronized Runnable publish() {
    if (stores.isEmpty()) {
      name = register();
    }
    Object store = new Object();
    stores.add(store);
    return () -> withdraw(store);
  }

  private static ObjectName register() {
    // Trommel in another class loader has a report of its own.
    for (int copy = 1; ; copy++) {
      try {
        ObjectName free = new ObjectName("trommel:type=Report" + (copy > 1 ? ",copy=" + copy : ""));
        getPlatformMBeanServer()
            .registerMBean(new StandardMBean(Trommel::report, Hosts.ReportMBean.class), free);
        return free;
      } catch (InstanceAlreadyExistsException e) {
        // Try the next name.
      } catch (JMException e) {
        throw new IllegalStateException("trommel: cannot register the report's MBean", e);
      }
    }
  }

  private static synchronized void withdraw(Object store) {
    if (stores.remove(store) && stores.isEmpty()) {
      try {
        getPlatformMBeanServer().unregisterMBean(name);
      } catch (InstanceNotFoundException e) {
        // Someone else has removed it.
      } catch (JMException e) {
        throw new IllegalStateException("trommel: cannot unregister the report's MBean", e);
      }
    }
  }
}
