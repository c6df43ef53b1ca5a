package io.psa4j.conformance.bench.task;

import java.lang.reflect.InvocationTargetException;
import java.security.Provider;
import java.util.List;
import org.bouncycastle.jce.provider.BouncyCastleProvider;

/** Who is timed. */
public enum Contender {
  PSA("psa4j", "psa4j"),
  PSA_JAVA("psa4j-java", "psa4j, no native"),
  JDK("jdk", "JDK"),
  BC("bc", "Bouncy Castle"),
  ACCP("accp", "ACCP"),
  CONSCRYPT("conscrypt", "Conscrypt"),
  TINK("tink", "Tink"),
  SOFTHSM("softhsm", "SoftHSM2"),
  PKCS12("pkcs12", "JDK with PKCS12"),
  DISK("disk", "Two synced writes");

  /** Those whose pace psa4j must keep. */
  public static final List<Contender> PEERS = List.of(JDK, BC, ACCP, CONSCRYPT, TINK);

  private final String id;
  private final String title;

  Contender(String id, String title) {
    this.id = id;
    this.title = title;
  }

  public String id() {
    return id;
  }

  public String title() {
    return title;
  }

  public boolean isOurs() {
    return this == PSA || this == PSA_JAVA;
  }

  /** Returns the provider of a library, without registering it. */
  Provider library() throws Absent {
    try {
      return switch (this) {
        case BC -> new BouncyCastleProvider();
        case ACCP -> accp();
        case CONSCRYPT ->
            (Provider)
                Class.forName("org.conscrypt.Conscrypt").getMethod("newProvider").invoke(null);
        default -> throw new IllegalArgumentException(title + " is not a library's provider.");
      };
    } catch (ReflectiveOperationException | LinkageError e) {
      throw new Absent(
          "its library does not load: "
              + (e instanceof InvocationTargetException ? e.getCause() : e));
    }
  }

  private static Provider accp() throws ReflectiveOperationException {
    String home = "com.amazon.corretto.crypto.provider.";
    // Without this factory, ACCP would have to translate an Ed25519 key at every init.
    System.setProperty(home + "registerEdKeyFactory", "true");
    Class<?> type = Class.forName(home + "AmazonCorrettoCryptoProvider");
    Provider provider = (Provider) type.getField("INSTANCE").get(null);
    if (type.getMethod("getLoadingError").invoke(provider) instanceof Throwable error) {
      throw new InvocationTargetException(error);
    }
    return provider;
  }

  /** psa4j falls back quietly, and its Java drivers' figures must not pass for native ones. */
  static void requireANativeLibrary() throws Absent {
    try {
      ACCP.library();
    } catch (Absent first) {
      try {
        CONSCRYPT.library();
      } catch (Absent second) {
        throw new Absent("neither ACCP's library nor Conscrypt's loads");
      }
    }
  }
}
