package io.psa4j.internal.jca.keystore;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.format.StoreKind;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** The KeyStore type {@code PSA}: one sealed file, which changes when it is stored. */
public final class FileKeyStore extends PsaKeyStore {
  private @Nullable SealedFile file;

  /** What was loaded, while it is locked. */
  private byte @Nullable [] locked;

  /** Whether the caller gave the file's password, as opposed to the environment. */
  private boolean gavePassword;

  public FileKeyStore(Stores stores) {
    super(stores, StoreKind.FILE);
  }

  @Override
  void load(@Nullable InputStream in, char @Nullable [] password) throws IOException, PsaException {
    if (in == null) {
      use(entriesOf(stores.createFile()));
    } else {
      byte[] bytes = SealedFile.read(in, "");
      boolean unlocked =
          unlockOrDefer(
              password,
              () -> {
                try (PasswordRoot root = stores.host.password(password)) {
                  return entriesOf(stores.openFile(bytes, root));
                }
              });
      locked = unlocked ? null : bytes;
    }
    gavePassword = in == null || PasswordRoot.isGiven(password);
  }

  /** A file travels, so its entries have the same owner whatever {@code psa.clientId} says. */
  private JcaEntries entriesOf(SealedFile opened) throws PsaException {
    file = opened;
    return new JcaEntries(
        new StoredKeyring(opened.contents(), Settings.DEFAULT_CLIENT_ID), stores.settings());
  }

  @Override
  void store(@Nullable OutputStream out, char @Nullable [] password)
      throws IOException, PsaException {
    if (out == null) {
      throw new IOException(
          "A PSA key store is saved to a file. Name one, or use the store type PSA-ITS, which needs"
              + " none.");
    }
    requireNonNull(file).save(out, password, gavePassword);
  }

  @Override
  void storeLocked(OutputStream out, PsaException refusal) throws PsaException {
    SealedFile.writeBack(stores.tracker(), requireNonNull(locked), out, refusal);
  }
}
