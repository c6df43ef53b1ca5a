package io.psa4j.internal.jca.kdf;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.HeldInput;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jca.common.Output;
import io.psa4j.internal.jca.common.PsaEngine;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.security.InvalidAlgorithmParameterException;
import java.security.NoSuchAlgorithmException;
import java.security.ProviderException;
import java.security.spec.AlgorithmParameterSpec;
import java.util.List;
import java.util.stream.Stream;
import javax.crypto.KDF;
import javax.crypto.KDFParameters;
import javax.crypto.KDFSpi;
import javax.crypto.SecretKey;
import javax.crypto.spec.HKDFParameterSpec;
import org.jspecify.annotations.Nullable;

/** HKDF, for a JDK that has the KDF engine. Only such a JDK ever loads this class. */
public final class PsaKdf extends KDFSpi implements PsaEngine {
  private final Backend backend;
  private final String name;
  private final Algorithm hash;

  private PsaKdf(Backend backend, String name, Algorithm hash)
      throws InvalidAlgorithmParameterException {
    super(null);
    this.backend = backend;
    this.name = name;
    this.hash = hash;
  }

  public static Object create(Backend backend, String name, Algorithm hash) {
    try {
      return new PsaKdf(backend, name, hash);
    } catch (InvalidAlgorithmParameterException e) {
      throw new ProviderException("The JDK refused a KDF without parameters.", e);
    }
  }

  @Override
  protected @Nullable KDFParameters engineGetParameters() {
    return null;
  }

  @Override
  protected SecretKey engineDeriveKey(String algorithm, AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException, NoSuchAlgorithmException {
    if (algorithm.isEmpty()) {
      throw new NoSuchAlgorithmException("Name the algorithm of the key, such as AES or Generic.");
    }
    Output output = Output.of(spec);
    try {
      return output.key(backend, engineDeriveData(output.parameters()), algorithm);
    } catch (PsaException e) {
      throw Failures.invalidParameters(e);
    }
  }

  @Override
  protected byte[] engineDeriveData(@Nullable AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException {
    Request request = request(spec);
    try {
      return derive(request);
    } catch (PsaException e) {
      // The JDK also expands a key that is longer than the hash.
      byte[] result =
          isNeededFor(spec)
              ? null
              : backend.elsewhere(provider -> KDF.getInstance(name, provider).deriveData(spec));
      if (result == null) {
        throw Failures.invalidParameters(e);
      }
      return result;
    }
  }

  private static final class Request {
    final Algorithm algorithm;
    final List<SecretKey> salts;
    final List<SecretKey> secrets;
    final byte[] info;
    final int length;

    Request(
        Algorithm algorithm,
        List<SecretKey> salts,
        List<SecretKey> secrets,
        byte @Nullable [] info,
        int length) {
      this.algorithm = algorithm;
      this.salts = salts;
      this.secrets = secrets;
      this.info = info == null ? new byte[0] : info;
      this.length = length;
    }
  }

  private Request request(@Nullable AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException {
    if (spec instanceof HKDFParameterSpec.ExtractThenExpand both) {
      return new Request(
          Algorithm.hkdf(hash), both.salts(), both.ikms(), both.info(), both.length());
    }
    if (spec instanceof HKDFParameterSpec.Extract extract) {
      int length = requireNonNull(HashFunction.in(hash.code())).length();
      return new Request(
          Algorithm.hkdfExtract(hash), extract.salts(), extract.ikms(), null, length);
    }
    if (spec instanceof HKDFParameterSpec.Expand expand) {
      return new Request(
          Algorithm.hkdfExpand(hash),
          List.of(),
          List.of(expand.prk()),
          expand.info(),
          expand.length());
    }
    throw Failures.wrongSpec(spec, "an HKDFParameterSpec");
  }

  private byte[] derive(Request request) throws PsaException {
    Scheme scheme = Scheme.of(request.algorithm.code());
    try (DerivationOperation derivation =
        backend.crypto().keyDerivation().setup(request.algorithm)) {
      if (scheme != Scheme.HKDF_EXPAND) {
        input(derivation, DerivationInput.SALT, request.salts);
      }
      input(derivation, DerivationInput.SECRET, request.secrets);
      if (scheme != Scheme.HKDF_EXTRACT) {
        derivation.input(DerivationInput.INFO, request.info);
      }
      return derivation.outputBytes(request.length);
    }
  }

  private static void input(
      DerivationOperation derivation, DerivationInput step, List<SecretKey> parts)
      throws PsaException {
    if (parts.size() == 1 && parts.get(0) instanceof KeyHandle opaque) {
      derivation.input(step, opaque);
      return;
    }
    HeldInput joined = new HeldInput();
    for (SecretKey part : parts) {
      if (part instanceof KeyHandle) {
        throw new PsaException(
            Status.NOT_SUPPORTED, "An opaque key cannot be joined to another. Give it alone.");
      }
      try (KeyData plain = PlainKeys.read(part, KeyType.DERIVE)) {
        joined.add(plain.bytes(), 0, plain.bytes().length);
      }
    }
    try (KeyData whole = new KeyData(KeyAttributes.empty(), joined.take())) {
      derivation.input(step, whole.bytes());
    }
  }

  @Override
  public Object besideOthers(Others.Request request) {
    try {
      return new DropInKdf(this, request);
    } catch (InvalidAlgorithmParameterException e) {
      throw new ProviderException("The JDK refused a KDF without parameters.", e);
    }
  }

  /** Returns whether some parameters have what no other provider can use. */
  boolean isNeededFor(@Nullable AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException {
    if (!(spec instanceof HKDFParameterSpec)) {
      return Others.isForPsa(spec);
    }
    Request request = request(spec);
    return Stream.concat(request.secrets.stream(), request.salts.stream())
        .anyMatch(KeyHandle.class::isInstance);
  }
}
