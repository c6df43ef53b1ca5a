package io.psa4j.internal.jcakey;

import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.keys.KeyAttributes;
import java.security.Key;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.NamedParameterSpec;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A plain key, without a policy, of an algorithm for which the running JDK has no class. */
abstract class EncodedKey implements Key, OpaqueKey.HasParameters {
  private static final long serialVersionUID = 1L;

  private final String algorithm;
  private final @Nullable String parameterSet;
  private final byte[] encoded;

  EncodedKey(KeyAttributes attributes, byte[] encoded) {
    ParameterSet set = ParameterSet.of(attributes);
    this.algorithm = JdkKeys.algorithmOf(attributes.type());
    this.parameterSet = set == null ? null : set.jcaName();
    this.encoded = encoded.clone();
  }

  @Override
  public final String getAlgorithm() {
    return algorithm;
  }

  @Override
  public final byte[] getEncoded() {
    return encoded.clone();
  }

  @Override
  public final @Nullable AlgorithmParameterSpec getParams() {
    return parameterSet == null ? null : new NamedParameterSpec(parameterSet);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof EncodedKey key && MessageDigest.isEqual(encoded, key.encoded);
  }

  @Override
  public final int hashCode() {
    return this instanceof PublicKey ? Arrays.hashCode(encoded) : algorithm.hashCode();
  }

  @Override
  public final String toString() {
    return Objects.requireNonNullElse(parameterSet, algorithm)
        + (this instanceof PublicKey ? " public key" : " private key");
  }

  static final class Public extends EncodedKey implements PublicKey {
    private static final long serialVersionUID = 1L;

    Public(KeyAttributes attributes, byte[] encoded) {
      super(attributes, encoded);
    }

    @Override
    public String getFormat() {
      return "X.509";
    }
  }

  static final class Private extends EncodedKey implements PrivateKey {
    private static final long serialVersionUID = 1L;

    /** The PKCS#8 that psa4j reads. The one that others see may lack the seed. */
    final byte[] withSeed;

    Private(KeyAttributes attributes, byte[] encoded, byte[] withSeed) {
      super(attributes, encoded);
      this.withSeed = withSeed.clone();
    }

    @Override
    public String getFormat() {
      return "PKCS#8";
    }
  }
}
