/** The PSA Crypto API, and above it the JCA provider {@code PSA} with its two KeyStore types. */
module io.psa4j.provider {
  requires static com.google.gson;
  requires static jdk.jfr;
  requires static org.jspecify;
  requires transitive io.psa4j.ps;
  requires org.bouncycastle.provider;

  exports io.psa4j.admin;
  exports io.psa4j.crypto;
  exports io.psa4j.engine;
  exports io.psa4j.keys;
  exports io.psa4j.provider;
  exports io.psa4j.provider.spec;
  exports io.psa4j.internal.driver to
      io.psa4j.attestation;
  exports io.psa4j.internal.format to
      io.psa4j.attestation;
  exports io.psa4j.internal.key to
      io.psa4j.attestation;
  exports io.psa4j.internal.keyfile to
      io.psa4j.attestation;
  exports io.psa4j.internal.keyring to
      io.psa4j.attestation;
  exports io.psa4j.internal.operator to
      io.psa4j.cli;

  provides java.security.Provider with
      io.psa4j.provider.PsaProvider;
}
