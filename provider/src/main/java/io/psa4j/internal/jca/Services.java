package io.psa4j.internal.jca;

import io.psa4j.Settings;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.keystore.FileKeyStore;
import io.psa4j.internal.keystore.LiveKeyStore;
import io.psa4j.internal.keystore.Stores;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.security.InvalidParameterException;
import java.security.Key;
import java.security.Provider;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The table of JCA names and what each stands for. Registration comes from it alone. */
public final class Services {
  private static final String PKCS1 = "1.2.840.113549.1.1.";
  private static final String RSADSI_DIGEST = "1.2.840.113549.2.";
  private static final String ECDSA = "1.2.840.10045.4.3.";

  /** A hash, with the OIDs of what is built on it; empty where there is none. */
  private record Hash(HashFunction function, String hmac, String rsa, String ecdsa) {}

  private static final List<Hash> HASHES =
      List.of(
          new Hash(HashFunction.SHA_224, RSADSI_DIGEST + 8, PKCS1 + 14, ECDSA + 1),
          new Hash(HashFunction.SHA_256, RSADSI_DIGEST + 9, PKCS1 + 11, ECDSA + 2),
          new Hash(HashFunction.SHA_384, RSADSI_DIGEST + 10, PKCS1 + 12, ECDSA + 3),
          new Hash(HashFunction.SHA_512, RSADSI_DIGEST + 11, PKCS1 + 13, ECDSA + 4),
          new Hash(HashFunction.SHA_512_224, RSADSI_DIGEST + 12, PKCS1 + 15, ""),
          new Hash(HashFunction.SHA_512_256, RSADSI_DIGEST + 13, PKCS1 + 16, ""));

  private interface Factory {
    Object create(Backend backend);
  }

  private final Provider provider;
  private final List<Provider.Service> services = new ArrayList<>();
  private volatile @Nullable Backend backend;

  private Services(Provider provider) {
    this.provider = provider;
  }

  /** Returns the services of a provider. Nothing behind them is set up until one is used. */
  public static List<Provider.Service> of(Provider provider, Supplier<Settings> settings) {
    Services table = new Services(provider);
    Stores stores = new Stores(settings);
    table.add("KeyStore", "PSA", () -> new FileKeyStore(stores));
    table.add("KeyStore", "PSA-ITS", () -> new LiveKeyStore(stores));
    HASHES.forEach(table::addHash);
    table.addRsa();
    table.addCurves();
    table.add("Cipher", "AES/GCM/NoPadding", b -> new AeadCipher(b));
    table.addSecret("AES", KeyType.AES, Defaults.AES_BITS);
    return table.services;
  }

  private void addHash(Hash row) {
    HashFunction function = row.function();
    String infix = function.jcaInfix();
    Algorithm hash = Algorithm.fromCode(function.code());
    add(
        "MessageDigest",
        function.jcaName(),
        b -> new PsaMessageDigest(b, hash),
        infix,
        Objects.toString(function.oid(), ""));
    add("Mac", "Hmac" + infix, b -> new PsaMac(b, Algorithm.hmac(hash)), row.hmac());
    addSecret("Hmac" + infix, KeyType.HMAC, 8 * function.length(), row.hmac());
    addSignature(
        infix + "withRSA", SignatureForm.plain(Algorithm.rsaPkcs1v15Sign(hash)), row.rsa());
    if (!row.ecdsa().isEmpty()) {
      addSignature(infix + "withECDSA", SignatureForm.der(Algorithm.ecdsa(hash)), row.ecdsa());
      addSignature(infix + "withECDSAinP1363Format", SignatureForm.plain(Algorithm.ecdsa(hash)));
    }
  }

  private void addRsa() {
    addSignature(JcaKeys.PSS, SignatureForm.PSS, PKCS1 + 10);
    addKeyPair("RSA", KeyPairKind.rsa("RSA"), PKCS1 + 1);
    addKeyPair(JcaKeys.PSS, KeyPairKind.rsa(JcaKeys.PSS), PKCS1 + 10);
  }

  private void addCurves() {
    addKeyPair("EC", KeyPairKind.curves(Defaults.CURVE, Curve::isWeierstrass), "1.2.840.10045.2.1");
    add("KeyAgreement", "ECDH", b -> new PsaKeyAgreement(b, Curve::isWeierstrass));
    addEdwards("EdDSA", Curve.ED25519, curve -> curve.family() == EccFamily.TWISTED_EDWARDS, "");
    addMontgomery("XDH", Curve.X25519, curve -> curve.family() == EccFamily.MONTGOMERY, "");
    for (Curve curve : List.of(Curve.ED25519, Curve.ED448)) {
      addEdwards(curve.jcaName(), curve, curve::equals, curve.oid());
    }
    for (Curve curve : List.of(Curve.X25519, Curve.X448)) {
      addMontgomery(curve.jcaName(), curve, curve::equals, curve.oid());
    }
  }

  private void addEdwards(String name, Curve usual, Predicate<Curve> curves, String oid) {
    addKeyPair(name, KeyPairKind.curves(usual, curves), oid);
    addSignature(name, SignatureForm.onCurves(Algorithm.PURE_EDDSA, curves), oid);
  }

  private void addMontgomery(String name, Curve usual, Predicate<Curve> curves, String oid) {
    addKeyPair(name, KeyPairKind.curves(usual, curves), oid);
    add("KeyAgreement", name, b -> new PsaKeyAgreement(b, curves), oid);
  }

  private void addSignature(String name, SignatureForm form, String... aliases) {
    add("Signature", name, b -> new PsaSignature(b, name, form), aliases);
  }

  private void addKeyPair(String name, KeyPairKind kind, String... aliases) {
    add("KeyPairGenerator", name, b -> new PsaKeyPairGenerator(b, kind), aliases);
    add("KeyFactory", name, b -> new PsaKeyFactory(b, name), aliases);
  }

  private void addSecret(String name, KeyType type, int bits, String... aliases) {
    add(
        "KeyGenerator",
        name,
        b -> new PsaKeyGenerator(b, name, KeyAttributes.of(type, bits)),
        aliases);
    add("SecretKeyFactory", name, b -> new PsaSecretKeyFactory(b, name, type), aliases);
  }

  private void add(String type, String name, Factory factory, String... aliases) {
    add(type, name, () -> factory.create(backend()), aliases);
  }

  private void add(String type, String name, Supplier<Object> factory, String... aliases) {
    List<String> names = new ArrayList<>();
    for (String alias : aliases) {
      if (!alias.isEmpty() && !alias.equals(name)) {
        names.add(alias);
        if (Character.isDigit(alias.charAt(0))) {
          names.add("OID." + alias);
        }
      }
    }
    services.add(new Row(provider, type, name, names, factory));
  }

  /** Takes no lock, since a class loader may need a digest; a second instance does no harm. */
  private Backend backend() {
    Backend known = backend;
    if (known == null) {
      known = new Backend(provider);
      backend = known;
    }
    return known;
  }

  private static final class Row extends Provider.Service {
    private final Supplier<Object> factory;

    Row(
        Provider provider,
        String type,
        String name,
        List<String> aliases,
        Supplier<Object> factory) {
      super(provider, type, name, Services.class.getName(), aliases, null);
      this.factory = factory;
    }

    @Override
    public Object newInstance(@Nullable Object parameter) {
      if (parameter != null) {
        throw new InvalidParameterException(
            getType() + " " + getAlgorithm() + " takes no parameter.");
      }
      return factory.get();
    }

    /** Another provider's opaque key passes on to that provider. */
    @Override
    public boolean supportsParameter(@Nullable Object parameter) {
      return !(parameter instanceof Key key) || PlainKeys.isUsable(key);
    }
  }
}
