package io.psa4j.internal.jca.keystore;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.file.Placeholder;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.format.StoreKind;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** The KeyStore type {@code PSA-ITS}: the live store, where a change is durable when it returns. */
public final class LiveKeyStore extends PsaKeyStore {

  private final LiveConnector connector;
  private LiveConnector.@Nullable Connection connection;

  public LiveKeyStore(Stores stores, LiveConnector connector) {
    super(stores, StoreKind.PLACEHOLDER);
    this.connector = connector;
  }

  @Override
  void load(@Nullable InputStream in, char @Nullable [] password) throws IOException, PsaException {
    Settings settings = stores.settings();
    if (in != null) {
      Placeholder.check(in);
    }
    if (!connector.takesPassword()) {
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

  private JcaEntries attach(Settings settings, char @Nullable [] password) throws PsaException {
    LiveConnector.Connection made = connector.connect(password);
    connection = made;
    return new JcaEntries(made.keyring(), settings);
  }

  /** The placeholder goes first, since it is whole whatever comes of a change of password. */
  @Override
  void store(@Nullable OutputStream out, char @Nullable [] password)
      throws IOException, PsaException {
    if (out != null) {
      writePlaceholder(out);
    }
    if (PasswordRoot.isGiven(password)) {
      requireNonNull(connection).storedWith(requireNonNull(password));
    }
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
