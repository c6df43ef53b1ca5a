package io.psa4j.admin;

import io.psa4j.PsaException;
import io.psa4j.internal.keyring.FormerEntries;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.store.transaction.View;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Where some {@link Entries} are: in the live store, or in a key store file that is open. */
interface Backing {
  StoredKeyring keyring();

  /** Returns the absolute path of a file, or an empty string for the live store. */
  String file() throws PsaException;

  UUID storeId() throws PsaException;

  /** A change to the keyring. */
  interface Change<T> {
    T apply() throws PsaException;
  }

  /** Makes a change, which is durable when this returns. */
  <T> T durably(Change<T> change) throws PsaException;

  /** Returns a file's former entries, or null for the live store, which holds its own. */
  @Nullable FormerEntries formerEntries(List<char[]> earlierPasswords) throws PsaException;

  /** The live store, where each commit is durable by itself. */
  record Live(StoredKeyring keyring) implements Backing {
    @Override
    public String file() {
      return "";
    }

    @Override
    public UUID storeId() throws PsaException {
      return keyring.store().read(View::head).store();
    }

    @Override
    public <T> T durably(Change<T> change) throws PsaException {
      return change.apply();
    }

    @Override
    public @Nullable FormerEntries formerEntries(List<char[]> earlierPasswords) {
      return null;
    }
  }
}
