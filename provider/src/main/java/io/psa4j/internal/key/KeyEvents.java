package io.psa4j.internal.key;

import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import org.jspecify.annotations.Nullable;

/** Flight Recorder's events for keys. Use it only while {@link Flight#isOn}. */
final class KeyEvents {
  private KeyEvents() {}

  @Category("psa4j")
  abstract static class KeyEvent extends Event {
    @Label("Key Id")
    @Description("0 for a volatile key")
    int keyId;

    @Label("Key Type")
    @Nullable String keyType;

    @Label("Bits")
    int bits;

    final void commit(KeyAttributes key) {
      keyId = key.id();
      keyType = key.type().toString();
      bits = key.bits();
      commit();
    }
  }

  @Name("io.psa4j.KeyOperation")
  @Label("Key Operation")
  @Description("An operation was set up with a key")
  @StackTrace(false)
  static final class Operation extends KeyEvent {
    @Label("Usage")
    @Nullable String usage;

    @Label("Algorithm")
    @Nullable String algorithm;

    @Label("Driver")
    @Nullable String driver;
  }

  @Name("io.psa4j.PolicyRefusal")
  @Label("Policy Refusal")
  @Description("A key's policy refused a use")
  static final class Refusal extends KeyEvent {
    @Label("Refused")
    @Nullable String refused;
  }

  static void operation(KeyAttributes key, KeyUsage usage, Algorithm algorithm, String driver) {
    Operation event = new Operation();
    if (event.isEnabled()) {
      event.usage = usage.name();
      event.algorithm = algorithm.toString();
      event.driver = driver;
      event.commit(key);
    }
  }

  static void refusal(KeyAttributes key, String what) {
    Refusal event = new Refusal();
    if (event.isEnabled()) {
      event.refused = what;
      event.commit(key);
    }
  }
}
