/** Issues and verifies PSA attestation tokens. */
@SuppressWarnings({"module", "requires-automatic"}) // The CBOR library has no descriptor.
module io.psa4j.attestation {
  requires static org.jspecify;
  requires cbor;
  requires com.google.gson;
  requires transitive io.psa4j.provider;
  requires org.bouncycastle.provider;

  exports io.psa4j.attestation;
}
