/** The sealed store, its settings and seams, and PSA Internal Trusted Storage. */
module io.psa4j.its {
  requires static org.jspecify;
  requires static java.sql;
  requires static jdk.jfr;
  requires org.bouncycastle.provider;

  exports io.psa4j;
  exports io.psa4j.its;
  exports io.psa4j.spi;
  exports io.psa4j.internal.disk to
      io.psa4j.ps,
      io.psa4j.provider;
  exports io.psa4j.internal.medium to
      io.psa4j.ps,
      io.psa4j.provider;
  exports io.psa4j.internal.root to
      io.psa4j.ps,
      io.psa4j.provider;
  exports io.psa4j.internal.settings to
      io.psa4j.provider;
  exports io.psa4j.internal.store to
      io.psa4j.ps,
      io.psa4j.provider;
  exports io.psa4j.internal.store.audit to
      io.psa4j.ps,
      io.psa4j.provider;
  exports io.psa4j.internal.store.format to
      io.psa4j.ps,
      io.psa4j.provider;
  exports io.psa4j.internal.store.object to
      io.psa4j.ps,
      io.psa4j.provider,
      io.psa4j.attestation;
  exports io.psa4j.internal.store.repair to
      io.psa4j.ps,
      io.psa4j.provider;
  exports io.psa4j.internal.store.retention to
      io.psa4j.ps,
      io.psa4j.provider;
  exports io.psa4j.internal.store.transaction to
      io.psa4j.ps,
      io.psa4j.provider;
  exports io.psa4j.internal.support to
      io.psa4j.ps,
      io.psa4j.provider,
      io.psa4j.attestation;
  exports io.psa4j.internal.text to
      io.psa4j.ps,
      io.psa4j.provider,
      io.psa4j.attestation,
      io.psa4j.cli;
  exports io.psa4j.internal.wiring to
      io.psa4j.ps,
      io.psa4j.provider,
      io.psa4j.attestation;
}
