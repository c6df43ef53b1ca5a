package io.psa4j.attestation;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * A piece of software or configuration that was measured.
 *
 * @param measurement its hash
 * @param signerId names its signer, usually by the hash of the public key
 * @param type its role or name, such as "BL" for a boot loader
 * @param description the name of the measurement's hash
 */
public record SoftwareComponent(
    Bytes measurement,
    Bytes signerId,
    Optional<String> type,
    Optional<String> version,
    Optional<String> description) {
  /** The signer id of what nobody has signed: 32 zeros. The claim cannot be left out. */
  public static final Bytes UNSIGNED = Bytes.of(new byte[32]);

  /** Checks that nothing is null. */
  public SoftwareComponent {
    requireNonNull(measurement);
    requireNonNull(signerId);
    requireNonNull(type);
    requireNonNull(version);
    requireNonNull(description);
  }

  /**
   * Measures a file with SHA-256, under its name as the type.
   *
   * <p>A jar's version is its {@code Implementation-Version}. If one key has signed all of it, the
   * signer id is the SHA-256 of that key's X.509 encoding. For a directory the hash is over each
   * file's relative path, a zero byte and the file's SHA-256, in the order of the paths.
   */
  public static SoftwareComponent measure(Path path) throws IOException {
    return Measurements.of(path);
  }
}
