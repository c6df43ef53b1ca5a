package io.psa4j.internal.jca.keystore;

import io.psa4j.PsaException;
import io.psa4j.internal.key.Keyring;
import org.jspecify.annotations.Nullable;

/** The way from the KeyStore {@code PSA-ITS} to its keys, in a store here or with a keeper. */
public interface LiveConnector {
  /** The keys, once they are reached. */
  interface Connection {
    Keyring keyring();

    /** Hears the password with which the KeyStore is stored. That is how keytool changes one. */
    void storedWith(char[] password) throws PsaException;
  }

  boolean takesPassword() throws PsaException;

  /** Null or empty stands for the password in the environment. */
  Connection connect(char @Nullable [] password) throws PsaException;

  /** Like {@link #connect}, but it creates no store, and says so before it asks for a password. */
  Keyring existing(char @Nullable [] password) throws PsaException;
}
