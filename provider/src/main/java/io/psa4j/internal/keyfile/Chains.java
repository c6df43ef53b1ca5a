package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaProvider;
import java.security.GeneralSecurityException;
import java.security.Provider;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.x509.AuthorityKeyIdentifier;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.SubjectKeyIdentifier;
import org.jspecify.annotations.Nullable;

/** Finds a key's certificate and its issuers in a heap. The work for one does not grow with it. */
public final class Chains {
  /** How many issuers of one name have their signature tried. */
  private static final int MAX_CANDIDATES = 16;

  /** A public key, in the one form that a private key and a certificate both lead to. */
  record Identity(KeyType type, String hex) {}

  /** An issuer's name, with the identifier of its key or an empty one. */
  private record Issuer(X500Principal name, String keyId) {}

  private final Provider psa = new PsaProvider();
  private final Map<Identity, X509Certificate> byKey = new HashMap<>();
  private final Map<Issuer, List<X509Certificate>> issuers = new HashMap<>();
  private final Map<X509Certificate, Optional<X509Certificate>> issuerOf = new HashMap<>();

  Chains(Collection<X509Certificate> heap) {
    Instant now = Instant.now();
    // Of the certificates for one key: one in force, then one from an issuer, then the latest.
    Comparator<X509Certificate> bestFirst =
        Comparator.comparing((X509Certificate each) -> isInForce(each, now))
            .thenComparing(each -> !isSelfIssued(each))
            .thenComparing(X509Certificate::getNotAfter)
            .reversed();
    for (X509Certificate each : heap.stream().distinct().sorted(bestFirst).toList()) {
      Identity key = identity(each);
      if (key != null) {
        byKey.putIfAbsent(key, each);
      }
      Stream.of("", keyId(each, /* issuers= */ false))
          .distinct()
          .map(id -> new Issuer(each.getSubjectX500Principal(), id))
          .forEach(name -> issuers.computeIfAbsent(name, unused -> new ArrayList<>()).add(each));
    }
  }

  /**
   * Returns the chain for a public key among some certificates, or nothing if none is for it.
   *
   * @param spare where its issuers are looked for if the certificates have none
   */
  public static List<X509Certificate> renewed(
      KeyData publicKey, List<X509Certificate> offered, List<X509Certificate> spare) {
    Chains chains = new Chains(offered);
    X509Certificate own =
        chains.certificateOf(
            new Identity(publicKey.type(), HexFormat.of().formatHex(publicKey.bytes())));
    if (own == null) {
      return List.of();
    }
    List<X509Certificate> chain = chains.from(own);
    return chain.size() > 1 ? chain : new Chains(spare).from(own);
  }

  static byte[] publicKey(KeyData pair) throws PsaException {
    PsaCrypto crypto = PsaCrypto.create();
    PsaKey key = crypto.importKey(pair.attributes(), pair.bytes());
    try {
      return crypto.exportPublicKey(key);
    } finally {
      crypto.destroyKey(key);
    }
  }

  static Identity identity(KeyData pair) throws PsaException {
    return new Identity(pair.type().publicKey(), HexFormat.of().formatHex(publicKey(pair)));
  }

  /** Returns null for a kind of key that psa4j does not have, which an issuer may well use. */
  static @Nullable Identity identity(X509Certificate certificate) {
    try (KeyData key = StandardEncodings.decodePublic(certificate.getPublicKey().getEncoded())) {
      return new Identity(key.type(), HexFormat.of().formatHex(key.bytes()));
    } catch (PsaException e) {
      return null;
    }
  }

  @Nullable X509Certificate certificateOf(Identity key) {
    return byKey.get(key);
  }

  /** Returns a certificate and its issuers, as far as the heap has them. */
  List<X509Certificate> from(X509Certificate first) {
    Set<X509Certificate> chain = new LinkedHashSet<>();
    X509Certificate next = first;
    while (next != null && chain.add(next)) {
      next = issuerOf.computeIfAbsent(next, this::findIssuer).orElse(null);
    }
    return List.copyOf(chain);
  }

  private Optional<X509Certificate> findIssuer(X509Certificate certificate) {
    X500Principal name = certificate.getIssuerX500Principal();
    String keyId = keyId(certificate, /* issuers= */ true);
    List<X509Certificate> identified = issuers.getOrDefault(new Issuer(name, keyId), List.of());
    List<X509Certificate> candidates =
        Stream.concat(
                identified.stream().limit(MAX_CANDIDATES),
                issuers.getOrDefault(new Issuer(name, ""), List.of()).stream()
                    .limit(MAX_CANDIDATES))
            .filter(each -> !each.equals(certificate))
            .distinct()
            .toList();
    if (candidates.isEmpty() || (isSelfIssued(certificate) && signs(certificate, certificate))) {
      return Optional.empty();
    }
    return candidates.stream().filter(each -> signs(each, certificate)).findFirst();
  }

  private boolean signs(X509Certificate issuer, X509Certificate subject) {
    for (Provider provider : Arrays.asList(null, psa)) {
      try {
        subject.verify(issuer.getPublicKey(), provider);
        return true;
      } catch (GeneralSecurityException | RuntimeException e) {
        // The JDK's providers, for which null stands, know fewer curves and algorithms than ours.
      }
    }
    return false;
  }

  /** Returns the identifier of a certificate's key or of its issuer's, or an empty one. */
  private static String keyId(X509Certificate certificate, boolean issuers) {
    byte[] extension =
        certificate.getExtensionValue(
            (issuers ? Extension.authorityKeyIdentifier : Extension.subjectKeyIdentifier).getId());
    if (extension == null) {
      return "";
    }
    try {
      byte[] value = ASN1OctetString.getInstance(extension).getOctets();
      byte[] id =
          issuers
              ? AuthorityKeyIdentifier.getInstance(value).getKeyIdentifierOctets()
              : SubjectKeyIdentifier.getInstance(value).getKeyIdentifier();
      return id == null ? "" : HexFormat.of().formatHex(id);
    } catch (RuntimeException e) {
      // It is only a hint, and the signature decides.
      return "";
    }
  }

  private static boolean isSelfIssued(X509Certificate certificate) {
    return certificate.getSubjectX500Principal().equals(certificate.getIssuerX500Principal());
  }

  private static boolean isInForce(X509Certificate certificate, Instant now) {
    return !now.isBefore(certificate.getNotBefore().toInstant())
        && !now.isAfter(certificate.getNotAfter().toInstant());
  }
}
