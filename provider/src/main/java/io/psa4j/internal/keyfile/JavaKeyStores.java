package io.psa4j.internal.keyfile;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.jspecify.annotations.Nullable;

/** Reads JKS and JCEKS, with the JDK's own classes. */
record JavaKeyStores(Findings findings, Passwords passwords, Progress progress) {
  private static final int JKS = 0xfeedfeed;
  private static final int JCEKS = 0xcececece;

  static boolean resembles(byte[] file) {
    return file.length >= Integer.BYTES
        && List.of(JKS, JCEKS).contains(ByteBuffer.wrap(file).getInt());
  }

  void read(Origin file, byte[] bytes) throws IOException, GeneralSecurityException {
    // Without a password the file is read unchecked, which tells most damage from a wrong password.
    load(bytes, null);
    KeyStore store =
        passwords.open(
            file,
            Passwords.Kind.FILE,
            spelling -> {
              try {
                return load(bytes, spelling.toCharArray());
              } catch (IOException e) {
                return null;
              }
            });
    List<String> aliases = Collections.list(store.aliases());
    Collections.sort(aliases);
    int done = 0;
    for (String alias : aliases) {
      Origin origin = file.entry(alias);
      if (store.isKeyEntry(alias)) {
        key(origin, store, alias);
      } else {
        findings.certificate(origin, alias, store.getCertificate(alias).getEncoded(), true);
      }
      progress.at("Reading", ++done, aliases.size());
    }
  }

  private static KeyStore load(byte[] bytes, char @Nullable [] password)
      throws IOException, GeneralSecurityException {
    KeyStore store =
        ByteBuffer.wrap(bytes).getInt() == JKS
            ? KeyStore.getInstance("JKS", "SUN")
            : KeyStore.getInstance("JCEKS", "SunJCE");
    store.load(new ByteArrayInputStream(bytes), password);
    return store;
  }

  private void key(Origin origin, KeyStore store, String alias)
      throws IOException, GeneralSecurityException {
    Key key =
        passwords.open(
            origin,
            Passwords.Kind.KEY,
            spelling -> {
              try {
                return store.getKey(alias, spelling.toCharArray());
              } catch (UnrecoverableKeyException e) {
                return null;
              }
            });
    if (!(key instanceof PrivateKey)) {
      findings.secretKey(origin, alias, key.getAlgorithm(), key.getEncoded());
      return;
    }
    List<X509Certificate> chain = new ArrayList<>();
    Certificate[] stored = store.getCertificateChain(alias);
    for (Certificate certificate : stored == null ? new Certificate[0] : stored) {
      chain.add((X509Certificate) certificate);
    }
    findings.privateKey(origin, alias, PrivateKeyInfo.getInstance(key.getEncoded()), chain);
  }
}
