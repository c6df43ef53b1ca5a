package io.psa4j.internal.backend.pkcs11;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.security.AuthProvider;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.ProviderException;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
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

  /** Work on a token to which this process is logged in. */
  interface Work<T> {
    T run(Token token) throws GeneralSecurityException, IOException;
  }

  private final TokenFile file;
  final SlotReport slot;
  final AuthProvider provider;

  /**
   * The label of the key that this provider generates. It ends at random because PKCS#11 cannot
   * make a label unique, and SunPKCS11 cannot open a token at all on which two keys share one.
   */
  final String newLabel;

  private final byte[] printKey = Secrets.random(JdkCrypto.KEY_LENGTH);
  private byte @Nullable [] acceptedPin;
  private byte @Nullable [] refusedPin;

  Token(TokenFile file, SlotReport slot, String newLabel) {
    this.file = file;
    this.slot = slot;
    this.provider = slot.provider();
    this.newLabel = newLabel;
  }

  <T> T loggedIn(byte[] pin, Work<T> work) throws PsaException {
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
      throw explain(reason(e));
    }
  }

  private PsaException explain(String reason) {
    if (reason.contains("CKR_PIN_LOCKED")) {
      return pinLocked();
    } else if (reason.contains("CKR_PIN_EXPIRED")) {
      return failure(
          Status.NOT_PERMITTED,
          "its PIN has expired",
          "Give it a new one with its vendor's tool, and use that");
    } else if (reason.contains("CKR_USER_PIN_NOT_INITIALIZED")) {
      return failure(
          Status.BAD_STATE, "it has no user PIN yet", "Have its security officer set one");
    } else if (reason.contains("invalid KeyStore state")) {
      return failure(
          Status.BAD_STATE,
          "objects on it share a label or an id, and the JDK then shows none of its keys (%s)"
              .formatted(reason.replaceFirst(".*KeyStore state: ", "")),
          "Have the program that owns them give each its own. psa4j's key, whose label starts with %s, is unharmed; leave it and the token as they are"
              .formatted(LABEL));
    } else if (reason.matches(
        ".*(CKR_(DEVICE_REMOVED|TOKEN_NOT_PRESENT)|(?i:no token present|token has been"
            + " removed)).*")) {
      return failure(
          Status.COMMUNICATION_FAILURE,
          "its slot holds no token",
          "Plug it in, or check the way to it");
    }
    return failure(
        Status.HARDWARE_FAILURE,
        reason,
        "Check that the slot holds a token that is initialized and offers AES-GCM");
  }

  PsaException pinLocked() {
    return failure(Status.NOT_PERMITTED, "its PIN is locked", "Have its security officer reset it");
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
        "Wrong PIN for the PKCS#11 token (psa.rootKey) in %s, whose label is %s. %sGive its PIN as the store password, and take care: a token locks after a few wrong ones."
            .formatted(
                Text.quote(file.path),
                slot.quotedLabel(),
                file.goesByPosition()
                    ? "If that is another token, name the right one with tokenLabel in that file. "
                    : ""));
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
    return file.failure(status, cause, remedy);
  }
}
