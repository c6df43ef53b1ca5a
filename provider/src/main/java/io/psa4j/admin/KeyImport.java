package io.psa4j.admin;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.keyfile.Contents;
import io.psa4j.internal.keyfile.ImportNames;
import io.psa4j.internal.keyfile.Passwords;
import io.psa4j.internal.keyfile.SelfSigned;
import io.psa4j.internal.keyfile.SourceCertificate;
import io.psa4j.internal.keyfile.SourceKey;
import io.psa4j.internal.keyfile.Sources;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The keys and certificates in some files: PEM, DER, PKCS12, PKCS#7, JKS, JCEKS or JWK. Each file
 * is known by its content, and each key gets its chain from whichever file has it. A JWK needs Gson
 * on the path.
 *
 * <p>Closing it wipes the keys, so {@linkplain Entries#add add} them first.
 */
public final class KeyImport implements AutoCloseable {
  /** The user's side of an import. */
  public interface Dialog {
    /** Returns the password of a file or of a key in it, or null if there is none to be had. */
    char @Nullable [] password(String question) throws IOException;

    /** Hears how far a step that goes over many keys has come. */
    default void progress(String step, int done, int total) {}

    /**
     * Returns where {@code PSA_SOURCE_PASSWORD} and {@code PSA_SOURCE_KEY_PASSWORD} are looked up.
     * They are tried before any question.
     */
    default Map<String, String> environment() {
      return System.getenv();
    }
  }

  private final Contents contents;
  private final Dialog dialog;
  private final IdentityHashMap<SourceKey, PendingKey> keys = new IdentityHashMap<>();

  private KeyImport(Contents contents, Dialog dialog) {
    this.contents = contents;
    this.dialog = dialog;
    contents.keys().forEach(key -> keys.put(key, new PendingKey(key)));
  }

  /** Like {@link #readAsking}, with the one password of the files, or null if they have none. */
  public static KeyImport read(List<Path> files, char @Nullable [] password)
      throws IOException, PsaException {
    return readAsking(files, question -> password == null ? null : password.clone());
  }

  /**
   * Reads all the files or refuses them all. It writes to none.
   *
   * @throws PsaException {@code INVALID_ARGUMENT}, with the file and the place in it, for what is
   *     damaged, does not open or does not belong together
   */
  public static KeyImport readAsking(List<Path> files, Dialog dialog)
      throws IOException, PsaException {
    return new KeyImport(
        Sources.read(
            files, new Passwords(dialog.environment(), dialog::password), dialog::progress),
        dialog);
  }

  /** Returns false if the files hold only certificates. */
  public boolean hasKeys() {
    return !keys.isEmpty();
  }

  /**
   * Returns the certificates of files without keys, but for those that a key store among them
   * trusts.
   */
  public List<X509Certificate> looseCertificates() {
    return contents.trusted().stream()
        .filter(each -> !each.trusted())
        .map(SourceCertificate::certificate)
        .toList();
  }

  /** Returns what the user should know, such as what was left out. */
  public List<String> notes() {
    return List.copyOf(contents.notes());
  }

  /**
   * Returns the keys, and then the trusted certificates. A key pair that has no certificate gets a
   * self-signed one.
   *
   * @param alias names the one key, or the one certificate of files without keys, and stands before
   *     the name or number of every other entry; null keeps the names that the files have
   * @throws PsaException if without an alias an entry has no name, or two have the same
   */
  public List<NewEntry> entries(@Nullable String alias) throws PsaException {
    if (alias != null) {
      NewEntry.checkAlias(alias);
    }
    ImportNames names = new ImportNames(contents, alias == null ? null : Aliases.normalize(alias));
    List<NewEntry> entries = new ArrayList<>();
    for (Map.Entry<String, SourceKey> each : names.keys().entrySet()) {
      String name = each.getKey();
      entries.add(
          NewEntry.of(
              name,
              requireNonNull(keys.get(each.getValue())),
              each.getValue().chain(),
              SelfSigned.of(name, null, List.of(), SelfSigned.USUAL_DAYS)));
      dialog.progress("Preparing", entries.size(), keys.size());
    }
    names
        .certificates()
        .forEach(
            (name, each) ->
                entries.add(
                    new NewEntry(
                        name, null, null, List.of(each.certificate()), /* selfSigned= */ false)));
    return List.copyOf(entries);
  }

  @Override
  public void close() {
    keys.values().forEach(PendingKey::wipe);
  }
}
