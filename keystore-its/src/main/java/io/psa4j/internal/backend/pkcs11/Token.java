package io.psa4j.internal.backend.pkcs11;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.AuthProvider;
import java.security.GeneralSecurityException;
import java.security.InvalidParameterException;
import java.security.MessageDigest;
import java.security.Provider;
import java.security.ProviderException;
import java.security.Security;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import javax.security.auth.callback.PasswordCallback;
import javax.security.auth.login.LoginException;
import org.jspecify.annotations.Nullable;

/**
 * A PKCS#11 token behind a SunPKCS11 provider of psa4j's own, and logging in to it.
 *
 * <p>A login holds for the whole process, and while it does the token checks no PIN. So psa4j logs
 * in for one piece of work at a time and then logs out.
 */
final class Token {
  /** Every root key's label starts with this. */
  static final String LABEL = "psa4j-root";

  private static final int MAX_CONFIGURATION_LENGTH = 1 << 16;
  private static final Pattern NAME_LINE = Pattern.compile("(?m)^\\h*name\\h*=");

  /** The last word on what a generated key is like, whatever the user's file says. */
  private static final String KEY_TEMPLATE =
      """

      attributes(generate, CKO_SECRET_KEY, CKK_AES) = {
        CKA_TOKEN = true
        CKA_PRIVATE = true
        CKA_SENSITIVE = true
        CKA_EXTRACTABLE = false
        CKA_ENCRYPT = true
        CKA_DECRYPT = true
        CKA_WRAP = false
        CKA_UNWRAP = false
        CKA_DERIVE = false
        CKA_SIGN = false
        CKA_VERIFY = false
        CKA_LABEL = 0h%s
      }
      """;

  /** Two files may name one token. A string constant is the same monitor in every class loader. */
  private static final Object LOCK = "io.psa4j lock on PKCS#11 logins";

  /** A provider can never be unloaded, so each file gets one. */
  private static final Map<Path, Token> CONFIGURED = new HashMap<>();

  /** Work on a token to which this process is logged in. */
  interface Work<T> {
    T run(Token token) throws GeneralSecurityException, IOException;
  }

  private final Path configuration;
  final AuthProvider provider;

  /**
   * The label of the key that this provider generates. It ends at random because PKCS#11 cannot
   * make a label unique, and SunPKCS11 cannot open a token at all on which two keys share one.
   */
  final String newLabel = LABEL + "-" + HexFormat.of().formatHex(Secrets.random(8));

  private final byte[] printKey = Secrets.random(JdkCrypto.KEY_LENGTH);
  private byte @Nullable [] acceptedPin;
  private byte @Nullable [] refusedPin;

  private Token(Path configuration) throws IOException, PsaException {
    this.configuration = configuration;
    Provider template = Security.getProvider("SunPKCS11");
    if (template == null) {
      throw failure(
          Status.NOT_SUPPORTED,
          "this JVM has no SunPKCS11 provider",
          "Use one with the module jdk.crypto.cryptoki");
    }
    String text = configurationText();
    try {
      this.provider = (AuthProvider) template.configure(text);
    } catch (InvalidParameterException | ProviderException | UnsupportedOperationException e) {
      throw failure(
          Status.COMMUNICATION_FAILURE,
          reason(e),
          "Check the name, library and slot in that file, and that the slot holds a token");
    }
  }

  /** Returns the user's file with psa4j's additions. */
  private String configurationText() throws IOException, PsaException {
    String text =
        new String(
            DurableFiles.read(LocalDisk.INSTANCE, configuration, MAX_CONFIGURATION_LENGTH),
            ISO_8859_1);
    // SunPKCS11 would quote the first word of any other file, and that might be a key.
    if (!NAME_LINE.matcher(text).find()) {
      throw failure(
          Status.INVALID_ARGUMENT,
          "that file is not a SunPKCS11 configuration",
          "Give it lines for name, library and slot");
    }
    // SunPKCS11 takes "--" for text in place of a file, and then \n for a new line. Windows, whose
    // paths may hold that, accepts a slash as well. The provider has to outlast each logout.
    return "--"
        + text.replaceAll("\\\\++n", "/n").replaceAll("destroyTokenAfterLogout\\s*=.*", "")
        + KEY_TEMPLATE.formatted(HexFormat.of().formatHex(newLabel.getBytes(ISO_8859_1)));
  }

  /** Runs work on the token that a SunPKCS11 configuration file names. */
  static <T> T use(Path configuration, byte[] pin, Work<T> work) throws PsaException {
    synchronized (LOCK) {
      return of(configuration).loggedIn(pin, work);
    }
  }

  private static Token of(Path configuration) throws PsaException {
    try {
      Path real = configuration.toRealPath();
      if (!Files.isRegularFile(real)) {
        throw new IOException("not a file");
      }
      Token token = CONFIGURED.get(real);
      if (token == null) {
        token = new Token(configuration);
        CONFIGURED.put(real, token);
      }
      return token;
    } catch (IOException e) {
      throw IoFailures.explain(
          "the PKCS#11 configuration (psa.rootKey) at " + Text.quote(configuration), e);
    }
  }

  private <T> T loggedIn(byte[] pin, Work<T> work) throws PsaException {
    try {
      boolean ours = logIn(pin);
      try {
        return work.run(this);
      } finally {
        if (ours) {
          provider.logout();
        }
      }
    } catch (PsaException e) {
      throw e;
    } catch (GeneralSecurityException | IOException | ProviderException e) {
      String reason = reason(e);
      throw reason.contains("CKR_PIN_LOCKED")
          ? failure(Status.NOT_PERMITTED, "its PIN is locked", "Have its security officer reset it")
          : failure(
              Status.HARDWARE_FAILURE,
              reason,
              "Check that the slot holds a token that is initialized and offers AES-GCM");
    }
  }

  /** Returns whether this call logged in, as opposed to finding that other code had. */
  private boolean logIn(byte[] pin) throws LoginException, PsaException {
    byte[] print = JdkCrypto.hmac(printKey).doFinal(pin);
    // A token locks after a few wrong PINs, which a caller's retries would soon use up.
    if (MessageDigest.isEqual(print, refusedPin)) {
      throw wrongPin();
    }
    AtomicBoolean asked = new AtomicBoolean();
    try {
      provider.login(
          null,
          callbacks -> {
            asked.set(true);
            give(pin, (PasswordCallback) callbacks[0]);
          });
    } catch (LoginException e) {
      if (reason(e).matches(".*CKR_PIN_(INCORRECT|INVALID|LEN_RANGE).*")) {
        refusedPin = print;
        throw wrongPin();
      }
      throw e;
    }
    if (asked.get()) {
      acceptedPin = print;
      refusedPin = null;
    } else if (acceptedPin == null) {
      // Logging out to check it would take the other code's keys from under it.
      throw failure(
          Status.BAD_STATE,
          "the PIN cannot be checked, because other code in this process is logged in to the token"
              + " or the token takes none",
          "Open the store before that code logs in, or use a token of its own with a PIN");
    } else if (!MessageDigest.isEqual(print, acceptedPin)) {
      throw wrongPin();
    }
    return asked.get();
  }

  /** PKCS#11 takes UTF-8, and SunPKCS11 passes on the low byte of each character. */
  private static void give(byte[] pin, PasswordCallback callback) {
    char[] characters = new char[pin.length];
    for (int i = 0; i < pin.length; i++) {
      characters[i] = (char) Byte.toUnsignedInt(pin[i]);
    }
    callback.setPassword(characters);
    Arrays.fill(characters, '\0');
  }

  private PsaException wrongPin() {
    return new PsaException(
        StoreFault.WRONG_PASSWORD,
        ("Wrong PIN for the PKCS#11 token (psa.rootKey) in %s. Give its PIN as the store password,"
                + " and take care: a token locks after a few wrong ones.")
            .formatted(Text.quote(configuration)));
  }

  /** Returns the innermost message. The outer ones say no more than that something failed. */
  static String reason(Throwable failure) {
    String reason = failure.getClass().getSimpleName();
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      String message = cause.getMessage();
      reason = message == null ? reason : message;
    }
    return Text.printable(reason);
  }

  PsaException failure(Status status, String cause, String remedy) {
    return new PsaException(
        status,
        "Cannot use the PKCS#11 token (psa.rootKey) in %s: %s. %s."
            .formatted(Text.quote(configuration), cause, remedy));
  }
}
