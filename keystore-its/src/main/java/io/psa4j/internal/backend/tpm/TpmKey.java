package io.psa4j.internal.backend.tpm;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.psa4j.internal.backend.tpm.TpmConnection.Response;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import org.bouncycastle.crypto.AsymmetricCipherKeyPair;
import org.bouncycastle.crypto.agreement.ECDHBasicAgreement;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.generators.ECKeyPairGenerator;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECKeyGenerationParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/**
 * A primary P-256 storage key. The TPM derives it from a hierarchy's seed and the template, so the
 * template is part of the stored format: another one could not unseal what this one sealed.
 */
final class TpmKey {
  /** fixedTPM, fixedParent, sensitiveDataOrigin, userWithAuth, noDA, restricted and decrypt. */
  private static final int ATTRIBUTES = 0x00030472;

  private static final int CURVE_P256 = 3;

  /** The public area up to its point. Nothing satisfies the policy; it marks the key as ours. */
  private static final byte[] TEMPLATE =
      new Wire()
          .u16(Wire.ALG_ECC)
          .u16(Wire.ALG_SHA256)
          .u32(ATTRIBUTES)
          .sized(JdkCrypto.sha256("psa4j storage key".getBytes(US_ASCII)))
          .u16(Wire.ALG_AES)
          .u16(128)
          .u16(Wire.ALG_CFB)
          .u16(Wire.ALG_NULL)
          .u16(CURVE_P256)
          .u16(Wire.ALG_NULL)
          .bytes();

  /** The start of the owner's persistent handles that the TCG's registry leaves free. */
  private static final int FIRST_PERSISTENT = 0x81008000;

  private static final int PERSISTENT_COUNT = 16;

  final TpmHandle handle;
  private final byte[] x;
  private final byte[] y;

  private TpmKey(int handle, byte[] publicArea) {
    ByteBuffer in = ByteBuffer.wrap(publicArea);
    Encoding.take(in, TEMPLATE.length);
    this.handle = TpmHandle.of(handle, publicArea);
    this.x = Wire.takeSized(in);
    this.y = Wire.takeSized(in);
  }

  private static TpmKey of(Response created) {
    return new TpmKey(created.handle(), Wire.takeSized(created.parameters()));
  }

  private static Wire creation() {
    byte[] publicArea = new Wire().raw(TEMPLATE).sized(Wire.EMPTY).sized(Wire.EMPTY).bytes();
    // No password and no data; the template; no outside information and no PCRs.
    return new Wire().sized(new byte[4]).sized(publicArea).sized(Wire.EMPTY).u32(0);
  }

  /** Makes a key that lasts until the TPM is reset. */
  static TpmKey temporary(TpmConnection connection) throws IOException, TpmRefusal {
    return of(
        connection.sendWithoutPassword(TpmCommand.CREATE_PRIMARY, creation(), TpmHandle.NULL));
  }

  /**
   * Returns the key that lasts until the TPM is cleared. Deriving it takes the owner's password;
   * using a copy that the TPM has kept does not.
   *
   * @param keep whether to have the TPM keep a copy, if it has none
   */
  static TpmKey storage(TpmConnection connection, boolean keep) throws IOException, TpmRefusal {
    TpmKey kept = findKept(connection);
    if (kept != null) {
      return kept;
    }
    try (TpmSession session = TpmSession.salted(connection)) {
      TpmKey key =
          of(
              Tpm.asOwner(
                  session, TpmCommand.CREATE_PRIMARY, Wire.EMPTY, creation(), TpmHandle.OWNER));
      if (keep) {
        key.keep(connection, session);
      }
      return key;
    }
  }

  private static @Nullable TpmKey findKept(TpmConnection connection)
      throws IOException, TpmRefusal {
    for (int handle : connection.inUse(FIRST_PERSISTENT, PERSISTENT_COUNT)) {
      ByteBuffer in =
          connection.send(TpmCommand.READ_PUBLIC, new Wire(), TpmHandle.of(handle)).parameters();
      byte[] publicArea = Wire.takeSized(in);
      byte[] name = Wire.takeSized(in);
      byte[] asOwnersPrimary = TpmHandle.nameOf(new Wire().raw(TpmHandle.OWNER.name).raw(name));
      if (Arrays.equals(Arrays.copyOf(publicArea, TEMPLATE.length), TEMPLATE)
          && Arrays.equals(Wire.takeSized(in), asOwnersPrimary)) {
        return new TpmKey(handle, publicArea);
      }
    }
    return null;
  }

  private void keep(TpmConnection connection, TpmSession session) throws IOException, TpmRefusal {
    TpmCommand command = TpmCommand.EVICT_CONTROL;
    try {
      Wire place =
          new Wire().u32(connection.firstFree(FIRST_PERSISTENT, PERSISTENT_COUNT, command));
      // Asked again after choosing the place, so that processes which race keep one copy in all.
      if (findKept(connection) == null) {
        Tpm.asOwner(session, command, Wire.EMPTY, place, TpmHandle.OWNER, handle);
      }
    } catch (TpmRefusal e) {
      if (e.is(TpmRefusal.NV_DEFINED)) {
        throw TpmRefusal.overtaken(command);
      }
      // A TPM without room derives the key each time.
      if (!e.is(TpmRefusal.NV_SPACE)) {
        throw e;
      }
    }
  }

  /** Returns a new secret, by ECDH and KDFe, and writes the point from which the TPM gets it. */
  byte[] shareSecret(Wire out) throws IOException {
    ECDomainParameters curve = new ECDomainParameters(CustomNamedCurves.getByName("P-256"));
    ECPublicKeyParameters theirs;
    try {
      ECPoint point = curve.getCurve().validatePoint(new BigInteger(1, x), new BigInteger(1, y));
      theirs = new ECPublicKeyParameters(point, curve);
    } catch (IllegalArgumentException e) {
      throw new IOException("its key is not on the curve", e);
    }
    ECKeyPairGenerator generator = new ECKeyPairGenerator();
    generator.init(new ECKeyGenerationParameters(curve, Secrets.random()));
    AsymmetricCipherKeyPair ours = generator.generateKeyPair();
    ECPoint point = ((ECPublicKeyParameters) ours.getPublic()).getQ();
    byte[] ourX = point.getAffineXCoord().getEncoded();
    out.sized(ourX).sized(point.getAffineYCoord().getEncoded());

    ECDHBasicAgreement agreement = new ECDHBasicAgreement();
    agreement.init(ours.getPrivate());
    byte[] shared = BigIntegers.asUnsignedByteArray(32, agreement.calculateAgreement(theirs));
    MessageDigest kdfe = JdkCrypto.sha256();
    kdfe.update(new Wire().u32(1).bytes());
    kdfe.update(shared);
    Secrets.wipe(shared);
    return kdfe.digest(new Wire().raw("SECRET".getBytes(US_ASCII)).u8(0).raw(ourX).raw(x).bytes());
  }
}
