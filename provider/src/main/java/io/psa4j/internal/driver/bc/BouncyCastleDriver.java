package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Driver;
import io.psa4j.internal.driver.Offer;
import io.psa4j.internal.driver.Primitive;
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
        new Offer<>(Primitive.Mac.class, PRIORITY, (a, k) -> BcHashes.mac(a, k)),
        new Offer<>(Primitive.Aead.class, PRIORITY, (a, k) -> BcCiphers.aead(a, k)),
        new Offer<>(Primitive.Signer.class, PRIORITY, (a, k) -> BcRsa.signer(a, k)),
        new Offer<>(Primitive.Verifier.class, PRIORITY, (a, k) -> BcRsa.verifier(a, k)),
        new Offer<>(Primitive.Generator.class, PRIORITY, (a, k) -> BcRsa.generator(k)),
        new Offer<>(Primitive.PublicHalf.class, PRIORITY, (a, k) -> BcRsa.publicHalf(k)),
        new Offer<>(Primitive.Signer.class, PRIORITY, (a, k) -> BcCurves.signer(a, k)),
        new Offer<>(Primitive.Verifier.class, PRIORITY, (a, k) -> BcCurves.verifier(a, k)),
        new Offer<>(Primitive.Agreement.class, PRIORITY, (a, k) -> BcCurves.agreement(k)),
        new Offer<>(Primitive.Generator.class, PRIORITY, (a, k) -> BcCurves.generator(k)),
        new Offer<>(Primitive.PublicHalf.class, PRIORITY, (a, k) -> BcCurves.publicHalf(k)));
  }
}
