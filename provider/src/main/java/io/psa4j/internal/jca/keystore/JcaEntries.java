package io.psa4j.internal.jca.keystore;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StoredCertificates;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.jcakey.SecretKind;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.Keyring;
import io.psa4j.keys.KeyAttributes;
import java.lang.ref.SoftReference;
import java.security.Key;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/** The entries of an unlocked KeyStore, in the JCA's types. Aliases are not yet normalized. */
final class JcaEntries {
  /** An entry. Its certificates are parsed when they are first asked for. */
  static final class Parsed {
    private final String alias;
    private final Aliases.Entry stored;
    private volatile @Nullable List<Certificate> certificates;

    Parsed(String alias, Aliases.Entry stored) {
      this.alias = alias;
      this.stored = stored;
    }

    Aliases.Entry stored() {
      return stored;
    }

    List<Certificate> certificates() throws PsaException {
      List<Certificate> parsed = certificates;
      if (parsed == null) {
        parsed = List.copyOf(StoredCertificates.parse(alias, stored.certificates()));
        certificates = parsed;
      }
      return parsed;
    }

    /** Returns a new key object, so that destroying it affects no other holder; or null. */
    @Nullable Key key() throws PsaException {
      KeySlot key = stored.key();
      if (key == null) {
        return null;
      }
      // PrivateKeyEntry wants the name of the certificate's key, which for the newer algorithms
      // depends on the JDK and on the providers that are installed.
      boolean varies = JcaKeys.hasOwnClass(key.attributes().type()) && !certificates().isEmpty();
      return JcaKeys.opaque(
          key, varies ? certificates().get(0).getPublicKey().getAlgorithm() : stored.algorithm());
    }

    boolean isKey() {
      return stored.key() != null;
    }

    boolean isPrivateKey() {
      return stored.key() != null && !JcaKeys.isSecret(stored.key().attributes().type());
    }
  }

  private record Cached(Parsed entry, long changeCount) {}

  private final Aliases aliases;
  private final boolean allowsExport;
  private final KeyMaker keys = new KeyMaker(DriverSets.inJava(), null);

  /** It also keeps each key's handle, and so its prepared forms, from being collected. */
  private final Map<String, SoftReference<Cached>> cache = new ConcurrentHashMap<>();

  JcaEntries(Keyring keyring, Settings settings) {
    this.aliases = keyring.aliases();
    this.allowsExport = settings.allowsExport();
  }

  List<String> list() throws PsaException {
    return aliases.list();
  }

  boolean contains(String alias) throws PsaException {
    return aliases.contains(Aliases.normalize(alias));
  }

  @Nullable Parsed get(String alias) throws PsaException {
    String name = Aliases.normalize(alias);
    long changeCount = aliases.changeCount();
    SoftReference<Cached> reference = cache.get(name);
    Cached cached = reference == null ? null : reference.get();
    if (cached != null && cached.changeCount() == changeCount) {
      return cached.entry();
    }
    Parsed entry =
        cached != null && cached.entry().stored().version() == aliases.version(name)
            ? cached.entry()
            : read(name);
    if (entry == null) {
      cache.remove(name);
    } else {
      cache.put(name, new SoftReference<>(new Cached(entry, changeCount)));
    }
    return entry;
  }

  private @Nullable Parsed read(String name) throws PsaException {
    return aliases.get(name).map(stored -> new Parsed(name, stored)).orElse(null);
  }

  /** Stores a key with the stated attributes, or else with the policy that it comes with. */
  void putKey(String alias, Key key, Certificate @Nullable [] chain, @Nullable KeyAttributes stated)
      throws PsaException {
    if (!(key instanceof PrivateKey) && !(key instanceof SecretKey)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "An entry holds a private or a secret key. Store a public key in a certificate.");
    }
    String name = Aliases.normalize(alias);
    List<byte[]> certificates = new ArrayList<>();
    if (key instanceof PrivateKey && chain != null) {
      for (Certificate certificate : chain) {
        certificates.add(encode(certificate));
      }
    }
    String algorithm = algorithmOf(key);
    if (key instanceof KeyHandle handle) {
      aliases.put(name, handle.slot(), stated, algorithm, certificates);
      return;
    }
    try (KeyData plain = PlainKeys.read(key, SecretKind.typeOf(algorithm))) {
      KeyAttributes attributes =
          stated != null
              ? PlainKeys.complete(stated, plain.attributes())
              : PlainKeys.forEntry(plain.attributes(), algorithm, allowsExport);
      try (KeyData checked = keys.parse(attributes, plain.bytes())) {
        aliases.putNew(List.of(new Aliases.NewKey(name, checked, algorithm, certificates)));
      }
    }
  }

  /** {@code PrivateKeyEntry} insists on the name of the certificate's key, as the JDK parses it. */
  private static String algorithmOf(Key key) {
    return switch (key instanceof PrivateKey ? key.getAlgorithm() : "") {
      case "ECDSA", "ECDH" -> "EC";
      case "Ed25519", "Ed448" -> "EdDSA";
      case "X25519", "X448" -> "XDH";
      case "DiffieHellman" -> "DH";
      default -> key.getAlgorithm();
    };
  }

  void putCertificate(String alias, Certificate certificate) throws PsaException {
    aliases.putCertificate(Aliases.normalize(alias), encode(certificate));
  }

  void remove(String alias) throws PsaException {
    aliases.remove(Aliases.normalize(alias));
    cache.remove(Aliases.normalize(alias));
  }

  private static byte[] encode(@Nullable Certificate certificate) throws PsaException {
    if (!(certificate instanceof X509Certificate)) {
      throw new PsaException(Status.INVALID_ARGUMENT, "Only X.509 certificates can be stored.");
    }
    try {
      return certificate.getEncoded();
    } catch (CertificateEncodingException e) {
      throw new PsaException(Status.INVALID_ARGUMENT, "The certificate cannot be encoded.", e);
    }
  }
}
