package io.psa4j.internal.format;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.HSSPublicKeyParameters;
import org.bouncycastle.crypto.params.LMSPublicKeyParameters;
import org.bouncycastle.crypto.params.XMSSMTParameters;
import org.bouncycastle.crypto.params.XMSSMTPublicKeyParameters;
import org.bouncycastle.crypto.params.XMSSParameters;
import org.bouncycastle.crypto.params.XMSSPublicKeyParameters;
import org.bouncycastle.util.Encodable;

/** Public keys of the stateful hash-based signatures (RFC 8554, RFC 8391), for verifying only. */
public enum StatefulFormat implements KeyFormat {
  INSTANCE;

  /** The bytes of each type's key besides its hash values, and how many of those it has. */
  private record Layout(int fixed, int hashes) {}

  private static final Map<KeyType, Layout> LAYOUTS =
      Map.of(
          KeyType.LMS_PUBLIC_KEY, new Layout(24, 1),
          KeyType.HSS_PUBLIC_KEY, new Layout(28, 1),
          KeyType.XMSS_PUBLIC_KEY, new Layout(4, 2),
          KeyType.XMSS_MT_PUBLIC_KEY, new Layout(4, 2));

  private static final int MAX_HSS_LEVELS = 8;

  @Override
  public boolean covers(KeyType type) {
    return LAYOUTS.containsKey(type);
  }

  @Override
  public void checkSize(KeyType type, int bits) throws PsaException {
    if (bits != 192 && bits != 256) {
      throw new PsaException(
          Status.NOT_SUPPORTED, "A key of type " + type + " must use a hash of 192 or 256 bits.");
    }
  }

  @Override
  public KeyData parse(KeyAttributes attributes, byte[] data) throws PsaException {
    Layout layout = requireNonNull(LAYOUTS.get(attributes.type()));
    KeyData key =
        new KeyData(
            attributes.withBits(8 * (data.length - layout.fixed()) / layout.hashes()),
            data.clone());
    if (!isCanonical(key)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The data is not a key of type "
              + attributes.type()
              + " with known parameters. Check its format.");
    }
    checkSize(key.type(), key.attributes().bits());
    return key;
  }

  private static boolean isCanonical(KeyData key) {
    try {
      AsymmetricKeyParameter parsed = parameters(key);
      return Arrays.equals(((Encodable) parsed).getEncoded(), key.bytes())
          && !(parsed instanceof HSSPublicKeyParameters hss
              && (hss.getL() < 1 || hss.getL() > MAX_HSS_LEVELS));
    } catch (IOException | RuntimeException e) {
      return false;
    }
  }

  /** Returns the key as Bouncy Castle takes it. */
  public static AsymmetricKeyParameter parameters(KeyData key) throws IOException {
    byte[] bytes = key.bytes().clone();
    if (key.type().equals(KeyType.LMS_PUBLIC_KEY)) {
      return LMSPublicKeyParameters.getInstance(bytes);
    }
    if (key.type().equals(KeyType.HSS_PUBLIC_KEY)) {
      return HSSPublicKeyParameters.getInstance(bytes);
    }
    int id = ByteBuffer.wrap(bytes).getInt();
    return key.type().equals(KeyType.XMSS_PUBLIC_KEY)
        ? new XMSSPublicKeyParameters.Builder(XMSSParameters.lookupByOID(id))
            .withPublicKey(bytes)
            .build()
        : new XMSSMTPublicKeyParameters.Builder(XMSSMTParameters.lookupByOID(id))
            .withPublicKey(bytes)
            .build();
  }

  @Override
  public int exportLength(KeyAttributes key) {
    Layout layout = requireNonNull(LAYOUTS.get(key.type()));
    return layout.fixed() + layout.hashes() * key.bits() / 8;
  }
}
