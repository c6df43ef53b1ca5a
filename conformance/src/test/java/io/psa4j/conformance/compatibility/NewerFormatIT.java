package io.psa4j.conformance.compatibility;

import static io.psa4j.conformance.compatibility.Build.CURRENT;
import static io.psa4j.conformance.compatibility.Build.RELEASED;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The release refuses what it cannot read, and leaves every byte of it as it was. */
class NewerFormatIT extends OnAMachine {
  private static final String FIRST_PIECE =
      " WHERE (edition, stop) = (SELECT edition, min(stop) FROM psa4j_piece JOIN psa4j_log USING"
          + " (edition) WHERE name = 'store' GROUP BY edition)";

  @ParameterizedTest
  @EnumSource(names = {"FILE", "PASSWORD_IN_A_DIRECTORY", "TOKEN_IN_A_DATABASE"})
  void storeOfVersion2IsRefusedAndUntouched(Layout layout) throws Exception {
    machine.fill(layout);
    try (Running current = machine.start(CURRENT)) {
      current.ask("add", "newer");
    }
    makeStoreNewer();
    List<Object> before = everyByte();

    try (Running released = machine.start(RELEASED)) {
      assertThat(released.refusal("describe")).isEqualTo("NEWER_FORMAT");
      assertThat(released.refusal("add", "older")).isEqualTo("NEWER_FORMAT");
    }
    // The commands that repair a store must not take this one for damaged.
    String adopt = "adopt --accept-older --yes";
    for (String command : machine.isLive() ? List.of(adopt) : List.of(adopt, "recover")) {
      assertThat(machine.psa(RELEASED, command + machine.target(), 1)).contains("newer format");
    }

    assertThat(everyByte()).isEqualTo(before);
  }

  @Test
  void backupOfVersion2IsRefusedAndReplacesNothing() throws Exception {
    machine.fill(Layout.PASSWORD_IN_A_DIRECTORY);
    machine.psa(CURRENT, "backup keys.backup");
    Path backup = machine.path("keys.backup");
    byte[] newer = asVersion2(Files.readAllBytes(backup));
    Files.write(backup, newer);
    List<Object> before = everyByte();

    assertThat(machine.psa(RELEASED, "restore --yes keys.backup", 1)).contains("newer format");

    assertThat(everyByte()).isEqualTo(before);
    assertThat(backup).hasBinaryContent(newer);
  }

  private void makeStoreNewer() throws IOException, SQLException {
    if (machine.isInADatabase()) {
      byte[] piece = (byte[]) machine.sql("SELECT bytes FROM psa4j_piece" + FIRST_PIECE).get(0);
      String hex = HexFormat.of().formatHex(asVersion2(piece));
      machine.sql("UPDATE psa4j_piece SET bytes = decode('" + hex + "', 'hex')" + FIRST_PIECE);
      return;
    }
    Files.write(machine.file(), asVersion2(Files.readAllBytes(machine.file())));
    // A file's recovery copy has the file's format.
    for (Path file : machine.files("anchor").keySet()) {
      byte[] bytes = Files.readAllBytes(file);
      if (new String(bytes, ISO_8859_1).startsWith("PSA4JKEY")) {
        Files.write(file, asVersion2(bytes));
      }
    }
  }

  /** Changes the version in a preamble, and puts its checksum right. */
  private static byte[] asVersion2(byte[] bytes) {
    ByteBuffer preamble = ByteBuffer.wrap(bytes);
    assertThat(preamble.getInt(8)).as("the version that was written").isOne();
    preamble.putInt(8, 2);
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, 28);
    preamble.putInt(28, (int) checksum.getValue());
    return bytes;
  }

  private List<Object> everyByte() throws IOException, SQLException {
    List<Object> all = new ArrayList<>(List.of(machine.files("store"), machine.files("anchor")));
    if (machine.isInADatabase()) {
      all.addAll(machine.sql("SELECT log::text FROM psa4j_log log ORDER BY 1"));
      all.addAll(machine.sql("SELECT piece::text FROM psa4j_piece piece ORDER BY 1"));
    }
    return all;
  }
}
