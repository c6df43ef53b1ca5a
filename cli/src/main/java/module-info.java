/** The {@code psa} command. */
module io.psa4j.cli {
  requires static org.jspecify;
  requires com.google.gson;
  requires info.picocli;
  requires io.psa4j.attestation;
  requires java.net.http;
  requires jdk.httpserver;

  opens io.psa4j.cli to
      info.picocli;
  opens io.psa4j.cli.common to
      info.picocli;
  opens io.psa4j.cli.device to
      info.picocli;
  opens io.psa4j.cli.entries to
      info.picocli;
  opens io.psa4j.cli.keytool to
      info.picocli;
  opens io.psa4j.cli.repair to
      info.picocli;
  opens io.psa4j.cli.store to
      info.picocli;
}
