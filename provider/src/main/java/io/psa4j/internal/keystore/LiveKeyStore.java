package io.psa4j.internal.keystore;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.file.Placeholder;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.RootChanges;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.wiring.RootKeys;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The KeyStore type {@code PSA-ITS}: the live store, where a change is durable when it returns. */
public final class LiveKeyStore extends PsaKeyStore {
  private record Attached(
      SealedStore engine, Predicate<PasswordRoot> isItsPassword, boolean gavePassword) {}

  private @Nullable Attached attached;

  public LiveKeyStore(Stores stores) {
    super(stores, StoreKind.PLACEHOLDER);
  }

  @Override
  void load(@Nullable InputStream in, char @Nullable [] password) throws IOException, PsaException {
    Settings settings = stores.settings();
    if (in != null) {
      Placeholder.check(in);
    }
    if (!RootKeys.takesPassword(settings)) {
      use(attach(settings, password));
    } else if (in != null) {
      unlockOrDefer(password, () -> attach(settings, password));
    } else if (PasswordRoot.isAvailable(password)) {
      use(attach(settings, password));
    } else {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The live store needs its password. Pass it to load, or set PSA_PASSWORD. keytool prompts"
              + " for it only with -keystore NONE or a placeholder file that exists.");
    }
  }

  private Entries attach(Settings settings, char @Nullable [] password) throws PsaException {
    Predicate<PasswordRoot> isItsPassword = any -> true;
    if (RootKeys.takesPassword(settings) || PasswordRoot.isGiven(password)) {
      try (PasswordRoot given = stores.host.password(password)) {
        isItsPassword = given.recognizer();
      }
    }
    try (ClosableRootKey root = RootKeys.of(settings, password)) {
      SealedStore engine = stores.openLive(root);
      attached = new Attached(engine, isItsPassword, PasswordRoot.isGiven(password));
      return new Entries(engine, settings.clientId(), settings);
    }
  }

  /**
   * A password other than the one that the caller loaded with becomes the store's, which is how
   * keytool sets it. The placeholder goes first, since it is whole whatever comes of that.
   */
  @Override
  void store(@Nullable OutputStream out, char @Nullable [] password)
      throws IOException, PsaException {
    if (out != null) {
      writePlaceholder(out);
    }
    Attached store = requireNonNull(attached);
    if (PasswordRoot.isGiven(password)) {
      try (PasswordRoot root = stores.host.password(password)) {
        if (!store.isItsPassword().test(root) && !RootChanges.isPassword(store.engine(), root)) {
          changePassword(store, root);
        }
      }
    }
  }

  private void changePassword(Attached store, PasswordRoot root) throws PsaException {
    if (!store.gavePassword()) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "The live store was opened with PSA_PASSWORD, and is being saved with another password."
              + " Its entries are saved, and its password stays. Give that one; to change it, pass"
              + " it to load, or run 'psa keytool -storepasswd'.");
    }
    root.requireNotWiped();
    RootChanges.changePassword(store.engine(), stores.settings().clientId(), root);
    attached = new Attached(store.engine(), root.recognizer(), true);
  }

  @Override
  void storeLocked(OutputStream out, PsaException refusal) throws IOException {
    writePlaceholder(out);
  }

  private static void writePlaceholder(OutputStream out) throws IOException {
    out.write(Placeholder.bytes());
    out.flush();
  }
}
