/** Sealed data on untrusted media: PSA Protected Storage, key store files and backups. */
module io.psa4j.ps {
  requires static org.jspecify;
  requires transitive io.psa4j.its;

  exports io.psa4j.ps;
  exports io.psa4j.internal.file to
      io.psa4j.provider;
  exports io.psa4j.internal.ps to
      io.psa4j.provider;
}
