package io.psa4j.internal.wiring;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.backend.pkcs11.Pkcs11Root;
import io.psa4j.internal.backend.tpm.TpmRoot;
import io.psa4j.internal.disk.NoHome;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.KeyFileRoot;
import io.psa4j.internal.root.RootKind;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Makes the root key that {@code psa.rootKey} names. */
public final class RootKeys {
  private RootKeys() {}

  public static RootKind kind(Settings settings) {
    return switch (settings.rootKey().split(":", 2)[0]) {
      case "file" -> RootKind.KEY_FILE;
      case "pkcs11" -> RootKind.PKCS11;
      case "tpm" -> RootKind.TPM;
      default -> RootKind.PASSWORD;
    };
  }

  /** Returns whether the root key needs the caller's password. For a token, that is its PIN. */
  public static boolean takesPassword(Settings settings) {
    return kind(settings) == RootKind.PASSWORD || kind(settings) == RootKind.PKCS11;
  }

  /**
   * Returns the root key.
   *
   * @param password null or empty for the one in the environment; unused unless the root key
   *     {@linkplain #takesPassword takes one}
   */
  public static ClosableRootKey of(Settings settings, char @Nullable [] password)
      throws PsaException {
    return switch (kind(settings)) {
      case KEY_FILE -> KeyFileRoot.read(file(settings));
      case PKCS11 -> Pkcs11Root.of(file(settings), password);
      case TPM -> new TpmRoot(argument(settings));
      default -> Host.of(settings).password(password);
    };
  }

  /** Returns the key file, or the token's configuration. */
  public static Path file(Settings settings) throws PsaException {
    Path file = Path.of(argument(settings));
    NoHome.check("psa.rootKey", file);
    return file;
  }

  /** Describes the token that the settings choose, without its PIN, or throws its problem. */
  public static String checkToken(Settings settings, byte[] record) throws PsaException {
    return Pkcs11Root.checkUp(file(settings), record);
  }

  private static String argument(Settings settings) {
    return settings.rootKey().substring(settings.rootKey().indexOf(':') + 1);
  }
}
