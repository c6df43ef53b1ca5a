package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** Finds out what each file is by its content, and reads it. It never writes to one. */
public final class Sources {

  static final Pattern JWK_MARK = Pattern.compile("\"kty\"[\\s\\h]*+:");

  private final Findings findings = new Findings();
  private final DerObjects der;

  private Sources(Passwords passwords, Progress progress) {
    this.der = new DerObjects(findings, passwords, progress);
  }

  /** Returns all that the files hold, or refuses them all. */
  public static Contents read(List<Path> files, Passwords passwords, Progress progress)
      throws IOException, PsaException {
    Findings findings = find(files, passwords, progress);
    try {
      if (!findings.references.isEmpty()) {
        ReferenceContents.Found first = findings.references.get(0);
        throw first
            .origin()
            .refuse(
                "is %s. It holds no key and is no backup, so nothing was imported. Import the key's own file, or use 'psa backup' and 'psa restore' to move a store."
                    .formatted(first.reference().toString().replaceFirst("the", "a")));
      }
      return Contents.of(findings, progress);
    } catch (PsaException e) {
      findings.keys.forEach(key -> key.data().close());
      throw e;
    }
  }

  static Findings find(List<Path> files, Passwords passwords, Progress progress)
      throws IOException, PsaException {
    // Among many files, the files are counted and not what each of them holds.
    boolean many = files.size() > 10;
    Sources sources = new Sources(passwords, many ? (step, done, total) -> {} : progress);
    try {
      for (int i = 0; i < files.size(); i++) {
        sources.read(files.get(i));
        progress.at("Reading", i + 1, files.size());
      }
      return sources.findings;
    } catch (IOException | PsaException e) {
      sources.findings.keys.forEach(key -> key.data().close());
      throw e;
    }
  }

  private void read(Path path) throws IOException, PsaException {
    Origin file = new Origin(Text.quote(path), null);
    byte[] bytes = SourceBytes.read(path, file);
    int before = findings.size();
    try {
      findings.passedOver = null;
      file.parse(() -> read(file, bytes, /* mayBeWrapped= */ true));
      if (findings.size() == before) {
        throw file.refuse(
            "has no private key, secret key or certificate in it"
                + (findings.passedOver == null ? "" : ", only " + findings.passedOver)
                + ". Leave it out, or check that it is the right file.");
      }
    } finally {
      Secrets.wipe(bytes);
    }
  }

  private void read(Origin file, byte[] bytes, boolean mayBeWrapped)
      throws IOException, GeneralSecurityException {
    if (JavaKeyStores.resembles(bytes)) {
      new JavaKeyStores(findings, der.passwords(), der.progress()).read(file, bytes);
    } else if (DerObjects.resembles(bytes)) {
      if (KeyReference.isMarked(bytes, bytes.length)) {
        der.passwords().expectReferences();
      }
      der.readAll(file, bytes);
    } else if (bytes.length >= Preamble.LENGTH
        && Arrays.stream(StoreKind.values()).anyMatch(kind -> Preamble.resembles(kind, bytes))) {
      throw file.refuse(
          "is one of psa4j's own files. To import into it, put --keystore before it. To copy its"
              + " keys, use 'psa keytool -importkeystore', or 'psa restore' for a backup.");
    } else if (JWK_MARK.matcher(Pem.ascii(bytes)).find()) {
      requireGson(file);
      Jwk.readAll(findings, der.progress(), file, bytes);
    } else {
      String pem = Pem.textOf(bytes);
      if (pem != null) {
        new Pem(der).read(file, pem);
      } else if (mayBeWrapped) {
        read(file, unwrap(file, bytes), /* mayBeWrapped= */ false);
      } else {
        throw unknown(file);
      }
    }
  }

  /** Secret stores and web pages hand out a whole file, or a block without its dashes, as text. */
  private static byte[] unwrap(Origin file, byte[] bytes) throws PsaException {
    String text = ByteText.text(bytes);
    if (text == null) {
      throw unknown(file);
    }
    if (Text.strip(text).isEmpty()) {
      throw file.refuse("is empty: it has nothing in it. Check the step that wrote it.");
    }
    byte[] hex = ByteText.hex(text);
    byte[] inner = hex != null ? hex : ByteText.base64(text);
    if (inner == null) {
      throw unknown(file);
    }
    return inner;
  }

  private static PsaException unknown(Origin file) {
    return file.refuse(
        "has no private key, secret key or certificate in it: it is not PEM, DER, PKCS12, JKS,"
            + " JCEKS or JWK. Leave it out, or check that it is the right file.");
  }

  /** Gson is optional, so that a program which reads no JWK needs only Bouncy Castle. */
  private static void requireGson(Origin file) throws PsaException {
    try {
      Class.forName("com.google.gson.JsonObject", false, Sources.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          file
              + " is a JWK, and reading one needs Gson. Add com.google.code.gson:gson to the"
              + " program.",
          e);
    }
  }
}
