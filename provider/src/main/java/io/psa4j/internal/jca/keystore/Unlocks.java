package io.psa4j.internal.jca.keystore;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.root.PasswordRoot;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Unlocks one store for references. A key manager resolves one at each handshake, so a password
 * that was refused is not tried again: it would cost a hash each time, or a try of a token's PIN.
 */
final class Unlocks {
  interface Unlock<T> {
    T with(char @Nullable [] password) throws IOException, PsaException;
  }

  private final Stores stores;
  private final Supplier<char @Nullable []> passwords;
  private Predicate<PasswordRoot> wasRefused = any -> false;
  private @Nullable PsaException refusal;

  Unlocks(Stores stores, Supplier<char @Nullable []> passwords) {
    this.stores = stores;
    this.passwords = passwords;
  }

  static void requirePassword(char @Nullable [] password) throws PsaException {
    if (!PasswordRoot.isAvailable(password)) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "The store is locked. Give this program the store's own password in PSA_PASSWORD.");
    }
  }

  /** Lets a refused password be tried again, on a store that has changed. */
  synchronized void forget() {
    refusal = null;
  }

  synchronized <T> T run(Unlock<T> unlock) throws IOException, PsaException {
    char[] password = passwords.get();
    try (PasswordRoot given =
        PasswordRoot.isAvailable(password) ? stores.host.password(password) : null) {
      if (refusal != null && given != null && wasRefused.test(given)) {
        throw refusal;
      }
      try {
        return unlock.with(password);
      } catch (PsaException e) {
        if (given == null || !e.is(StoreFault.WRONG_PASSWORD)) {
          throw e;
        }
        wasRefused = given.recognizer();
        refusal =
            new PsaException(
                StoreFault.WRONG_PASSWORD,
                "The store is locked, and %s does not open it. %s"
                    .formatted(
                        PasswordRoot.isGiven(password)
                            ? "the provider's password"
                            : "the password in PSA_PASSWORD",
                        e.getMessage()));
        throw refusal;
      }
    } finally {
      if (password != null) {
        Arrays.fill(password, '\0');
      }
    }
  }
}
