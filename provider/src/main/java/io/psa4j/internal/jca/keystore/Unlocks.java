package io.psa4j.internal.jca.keystore;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RootKind;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Unlocks one store for references. A key manager resolves one at each handshake, so a refusal is
 * repeated for a while: another try would cost a hash, or one of a token's few tries of its PIN.
 */
final class Unlocks {
  private static final Duration AFTER_WRONG_PASSWORD = Duration.ofSeconds(5);
  private static final Duration AFTER_FAULT = Duration.ofSeconds(1);

  interface Unlock<T> {
    T with(char @Nullable [] password) throws PsaException;
  }

  private record Refusal(
      PsaException reason, Predicate<PasswordRoot> isItsPassword, Instant until) {}

  private final Stores stores;
  private final Supplier<char @Nullable []> passwords;
  private @Nullable Refusal refusal;

  Unlocks(Stores stores, Supplier<char @Nullable []> passwords) {
    this.stores = stores;
    this.passwords = passwords;
  }

  static void requirePassword(char @Nullable [] password, String otherwise) throws PsaException {
    if (!PasswordRoot.isAvailable(password)) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "The store is locked. Give this program the store's own password in PSA_PASSWORD"
              + otherwise
              + ".");
    }
  }

  /** Allows another try at once, on a store that has changed. */
  synchronized void forget() {
    refusal = null;
  }

  synchronized <T> T run(RootKind kind, Unlock<T> unlock) throws PsaException {
    boolean takesOne = kind == RootKind.PASSWORD || kind == RootKind.PKCS11;
    char[] password = takesOne ? passwords.get() : null;
    boolean isUsed = takesOne && PasswordRoot.isAvailable(password);
    try (PasswordRoot given = isUsed ? stores.host.password(password) : null) {
      if (refusal != null
          && stores.host.clock().instant().isBefore(refusal.until())
          && (given == null || refusal.isItsPassword().test(given))) {
        throw refusal.reason();
      }
      try {
        return unlock.with(password);
      } catch (PsaException e) {
        if (e.fault().isEmpty()) {
          throw e;
        }
        boolean wrong = given != null && e.is(StoreFault.WRONG_PASSWORD);
        refusal =
            new Refusal(
                wrong ? locked(e, password) : e,
                given == null ? any -> false : given.recognizer(),
                wrong && kind == RootKind.PKCS11
                    ? Instant.MAX
                    : stores
                        .host
                        .clock()
                        .instant()
                        .plus(wrong ? AFTER_WRONG_PASSWORD : AFTER_FAULT));
        throw refusal.reason();
      }
    } finally {
      if (password != null) {
        Arrays.fill(password, '\0');
      }
    }
  }

  private static PsaException locked(PsaException cause, char @Nullable [] password) {
    return new PsaException(
        StoreFault.WRONG_PASSWORD,
        "The store is locked, and %s does not open it. %s"
            .formatted(
                PasswordRoot.isGiven(password)
                    ? "the provider's password"
                    : "the password in PSA_PASSWORD",
                cause.getMessage()));
  }
}
