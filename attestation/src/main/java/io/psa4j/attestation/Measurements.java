package io.psa4j.attestation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.its.PsaStore;
import io.psa4j.ps.ProtectedStorage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Measures files, as {@link SoftwareComponent#measure} describes. */
final class Measurements {
  /** The files of a jar's signature, which cannot themselves be signed. */
  private static final Pattern SIGNATURE_FILE =
      Pattern.compile("(?i)META-INF/([^/]*\\.(SF|RSA|DSA|EC)|SIG-[^/]*)");

  private static volatile @Nullable List<SoftwareComponent> own;

  private Measurements() {}

  static SoftwareComponent of(Path path) throws IOException {
    Path name = path.toAbsolutePath().normalize().getFileName();
    Bytes hash = Bytes.of(Files.isDirectory(path) ? hashDirectory(path) : hash(path));
    Optional<String> version = Optional.empty();
    Bytes signer = SoftwareComponent.UNSIGNED;
    if (Files.isRegularFile(path) && path.getFileSystem().provider().getScheme().equals("file")) {
      try (JarFile jar = new JarFile(path.toFile())) {
        Manifest manifest = jar.getManifest();
        if (manifest != null) {
          version =
              Optional.ofNullable(
                  manifest.getMainAttributes().getValue(Attributes.Name.IMPLEMENTATION_VERSION));
          signer = signerOf(jar);
        }
      } catch (IOException | SecurityException e) {
        // It was readable, so it is not a jar, or was changed after signing. Nobody vouches for it.
      }
    }
    return new SoftwareComponent(
        hash,
        signer,
        Optional.ofNullable(name).map(Path::toString),
        version,
        Optional.of("sha-256"));
  }

  /** Returns psa4j's own libraries, measured once in a process. */
  static List<SoftwareComponent> own() throws PsaException {
    List<SoftwareComponent> known = own;
    if (known != null) {
      return known;
    }
    Set<SoftwareComponent> measured = new LinkedHashSet<>();
    for (Class<?> member :
        List.of(PsaStore.class, ProtectedStorage.class, PsaCrypto.class, Attester.class)) {
      CodeSource source = member.getProtectionDomain().getCodeSource();
      try {
        if (source == null || source.getLocation() == null) {
          throw new IOException("they have no location");
        }
        measured.add(of(Path.of(source.getLocation().toURI())));
      } catch (IOException
          | URISyntaxException
          | IllegalArgumentException
          | FileSystemNotFoundException e) {
        throw new PsaException(
            Status.SERVICE_FAILURE,
            "psa4j's own jars cannot be measured. Name the software components with"
                + " withComponents.",
            e);
      }
    }
    known = List.copyOf(measured);
    own = known;
    return known;
  }

  private static Bytes signerOf(JarFile jar) throws IOException {
    List<CodeSigner> common = null;
    for (JarEntry entry : Collections.list(jar.entries())) {
      if (entry.isDirectory() || SIGNATURE_FILE.matcher(entry.getName()).matches()) {
        continue;
      }
      // An entry's signers are known, and checked, only once all of it has been read.
      try (InputStream in = jar.getInputStream(entry)) {
        in.transferTo(OutputStream.nullOutputStream());
      }
      CodeSigner[] signers = entry.getCodeSigners();
      if (signers == null) {
        return SoftwareComponent.UNSIGNED;
      }
      common = common == null ? new ArrayList<>(List.of(signers)) : common;
      common.retainAll(List.of(signers));
    }
    return common == null || common.isEmpty()
        ? SoftwareComponent.UNSIGNED
        : Bytes.of(
            JdkCrypto.sha256(
                common
                    .get(0)
                    .getSignerCertPath()
                    .getCertificates()
                    .get(0)
                    .getPublicKey()
                    .getEncoded()));
  }

  private static byte[] hashDirectory(Path directory) throws IOException {
    Map<String, Path> files = new TreeMap<>();
    try (Stream<Path> all = Files.walk(directory, FileVisitOption.FOLLOW_LINKS)) {
      all.filter(Files::isRegularFile)
          .forEach(
              file ->
                  files.put(
                      directory
                          .relativize(file)
                          .toString()
                          .replace(java.io.File.separatorChar, '/'),
                      file));
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
    MessageDigest digest = JdkCrypto.sha256();
    for (Map.Entry<String, Path> file : files.entrySet()) {
      digest.update((file.getKey() + "\0").getBytes(UTF_8));
      digest.update(hash(file.getValue()));
    }
    return digest.digest();
  }

  private static byte[] hash(Path file) throws IOException {
    MessageDigest digest = JdkCrypto.sha256();
    Files.copy(file, new DigestOutputStream(OutputStream.nullOutputStream(), digest));
    return digest.digest();
  }
}
