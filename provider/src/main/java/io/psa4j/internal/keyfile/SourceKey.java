package io.psa4j.internal.keyfile;

import io.psa4j.internal.format.KeyData;
import io.psa4j.keys.KeyType;
import java.security.cert.X509Certificate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A private or secret key of a source.
 *
 * @param name what the source calls it, if anything
 * @param data checked, and without a policy
 * @param algorithm its name in the JCA
 * @param chain its certificates, its own first
 */
public record SourceKey(
    Origin origin,
    @Nullable String name,
    KeyData data,
    String algorithm,
    List<X509Certificate> chain) {
  SourceKey withChain(List<X509Certificate> certificates) {
    // A KeyStore entry's key must have the name of its certificate's, and RSA has two.
    boolean follows = data.type().equals(KeyType.RSA_KEY_PAIR) && !certificates.isEmpty();
    String named = follows ? certificates.get(0).getPublicKey().getAlgorithm() : algorithm;
    return new SourceKey(origin, name, data, named, certificates);
  }
}
