package io.psa4j.internal.format;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** SPAKE2+ keys: the prover's w0 and w1, and the verifier's w0 and L, each in its ECC format. */
public enum Spake2pFormat implements KeyFormat {
  INSTANCE;

  /** The curves for which RFC 9383 gives the points M and N, the Edwards ones aside. */
  private static final List<Curve> CURVES = List.of(Curve.P256, Curve.P384, Curve.P521);

  /** Drawing this much more than the order's length makes the remainder uniform. */
  private static final int EXTRA_BYTES = 8;

  /** Returns the curve of a key whose size has been checked. */
  public static Curve curve(KeyAttributes key) {
    return CURVES.stream().filter(curve -> curve.bits() == key.bits()).findFirst().orElseThrow();
  }

  @Override
  public boolean covers(KeyType type) {
    return type.publicKey().equals(KeyType.spake2pPublicKey(EccFamily.SECP_R1));
  }

  @Override
  public void checkSize(KeyType type, int bits) throws PsaException {
    if (CURVES.stream().noneMatch(curve -> curve.bits() == bits)) {
      throw new PsaException(
          Status.NOT_SUPPORTED, "A SPAKE2+ key must have 256, 384 or 521 bits, not " + bits + ".");
    }
  }

  @Override
  public KeyData parse(KeyAttributes attributes, byte[] data) throws PsaException {
    for (Curve curve : CURVES) {
      KeyAttributes sized = attributes.withBits(curve.bits());
      if (data.length == exportLength(sized)) {
        KeyType scalar = KeyType.eccKeyPair(curve.family());
        checkPart(scalar, curve, Arrays.copyOf(data, curve.privateLength()));
        checkPart(
            attributes.type().isKeyPair() ? scalar : scalar.publicKey(),
            curve,
            Arrays.copyOfRange(data, curve.privateLength(), data.length));
        return new KeyData(sized, data.clone());
      }
    }
    throw new PsaException(
        Status.INVALID_ARGUMENT,
        "No SPAKE2+ key has "
            + data.length
            + " bytes. Give w0 followed by w1, or by L for a verifier.");
  }

  private static void checkPart(KeyType type, Curve curve, byte[] part) throws PsaException {
    try {
      EccFormat.INSTANCE.parse(KeyAttributes.of(type, curve.bits()), part).close();
    } finally {
      Secrets.wipe(part);
    }
  }

  @Override
  public byte[] draw(KeyAttributes attributes, Source source) throws PsaException {
    Curve curve = curve(attributes);
    ByteBuffer key = ByteBuffer.allocate(exportLength(attributes));
    try {
      while (key.hasRemaining()) {
        byte[] drawn = source.next(curve.privateLength() + EXTRA_BYTES);
        try (Scalar scalar = Scalar.reduce(curve, drawn)) {
          byte[] encoded = scalar.encode();
          key.put(encoded);
          List.of(drawn, encoded).forEach(Secrets::wipe);
        }
      }
      return key.array().clone();
    } finally {
      Secrets.wipe(key.array());
    }
  }

  @Override
  public int exportLength(KeyAttributes key) {
    Curve curve = curve(key);
    return curve.privateLength()
        + (key.type().isKeyPair() ? curve.privateLength() : curve.publicLength());
  }
}
