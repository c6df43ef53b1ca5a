package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Driver;
import io.psa4j.internal.driver.Offer;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.driver.SlicedPrimitive;
import java.util.List;

/** Bouncy Castle's lightweight API. Its JCA provider is never touched. */
public final class BouncyCastleDriver implements Driver {
  private static final int PRIORITY = 100;

  @Override
  public String name() {
    return "bc";
  }

  /**
   * Lambdas and not method references, so that listing the offers loads no class of the library.
   */
  @Override
  @SuppressWarnings("UnnecessaryLambda")
  public List<Offer<?>> offers() {
    return List.of(
        new Offer<>(Primitive.Hash.class, PRIORITY, (a, k) -> BcHashes.hash(a)),
        new Offer<>(Primitive.ResumableHash.class, PRIORITY, (a, k) -> ResumingHash.of(a)),
        new Offer<>(Primitive.Xof.class, PRIORITY, (a, k) -> BcHashes.xof(a)),
        new Offer<>(Primitive.Mac.class, PRIORITY, (a, k) -> BcMacs.mac(a, k)),
        new Offer<>(Primitive.Cipher.class, PRIORITY, (a, k) -> BcCiphers.cipher(a, k)),
        new Offer<>(Primitive.Wrap.class, PRIORITY, (a, k) -> BcCiphers.wrap(a, k)),
        new Offer<>(Primitive.Aead.class, PRIORITY, (a, k) -> BcAeads.aead(a, k)),
        new Offer<>(Primitive.Signer.class, PRIORITY, (a, k) -> BcRsaSignatures.signer(a, k)),
        new Offer<>(Primitive.Signer.class, PRIORITY, (a, k) -> BcCurves.signer(a, k)),
        new Offer<>(Primitive.Signer.class, PRIORITY, (a, k) -> BcEdDsa.signer(a, k)),
        new Offer<>(Primitive.Signer.class, PRIORITY, (a, k) -> BcPostQuantum.signer(a, k)),
        new Offer<>(Primitive.Verifier.class, PRIORITY, (a, k) -> BcRsaSignatures.verifier(a, k)),
        new Offer<>(Primitive.Verifier.class, PRIORITY, (a, k) -> BcCurves.verifier(k)),
        new Offer<>(Primitive.Verifier.class, PRIORITY, (a, k) -> BcEdDsa.verifier(a, k)),
        new Offer<>(Primitive.Verifier.class, PRIORITY, (a, k) -> BcPostQuantum.verifier(a, k)),
        new Offer<>(
            Primitive.Verifier.class, PRIORITY, (a, k) -> BcPostQuantum.statefulVerifier(a, k)),
        new Offer<>(Primitive.Encryptor.class, PRIORITY, (a, k) -> BcRsa.encryptor(a, k)),
        new Offer<>(Primitive.Decryptor.class, PRIORITY, (a, k) -> BcRsa.decryptor(a, k)),
        new Offer<>(Primitive.Agreement.class, PRIORITY, (a, k) -> BcCurves.agreement(k)),
        new Offer<>(Primitive.Agreement.class, PRIORITY, (a, k) -> BcKeys.finiteField(k)),
        new Offer<>(Primitive.Encapsulator.class, PRIORITY, (a, k) -> BcCurves.encapsulator(k)),
        new Offer<>(
            Primitive.Encapsulator.class, PRIORITY, (a, k) -> BcPostQuantum.encapsulator(k)),
        new Offer<>(Primitive.Decapsulator.class, PRIORITY, (a, k) -> BcCurves.decapsulator(k)),
        new Offer<>(
            Primitive.Decapsulator.class, PRIORITY, (a, k) -> BcPostQuantum.decapsulator(k)),
        new Offer<>(SlicedPrimitive.Signer.class, PRIORITY, (a, k) -> BcSliced.signer(a, k)),
        new Offer<>(SlicedPrimitive.Verifier.class, PRIORITY, (a, k) -> BcSliced.verifier(k)),
        new Offer<>(SlicedPrimitive.Agreement.class, PRIORITY, (a, k) -> BcSliced.agreement(k)),
        new Offer<>(SlicedPrimitive.PublicHalf.class, PRIORITY, (a, k) -> BcSliced.publicHalf(k)),
        new Offer<>(
            Primitive.Generator.class, PRIORITY, (a, k) -> BcKeys.generator(k.attributes())),
        new Offer<>(Primitive.PublicHalf.class, PRIORITY, (a, k) -> BcKeys.publicHalf(k)));
  }
}
