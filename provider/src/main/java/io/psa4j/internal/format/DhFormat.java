package io.psa4j.internal.format;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.math.BigInteger;
import java.util.List;
import org.bouncycastle.crypto.agreement.DHStandardGroups;
import org.bouncycastle.crypto.params.DHParameters;

/** Diffie-Hellman keys: a big-endian number of the prime's length. */
public enum DhFormat implements KeyFormat {
  INSTANCE;

  static final List<Integer> SIZES = List.of(2048, 3072, 4096, 6144, 8192);

  /** Returns the group of a key whose size has been checked. */
  public static DHParameters group(KeyAttributes key) {
    List<DHParameters> groups =
        switch (key.type().dhFamily().orElseThrow()) {
          case RFC7919 ->
              List.of(
                  DHStandardGroups.rfc7919_ffdhe2048,
                  DHStandardGroups.rfc7919_ffdhe3072,
                  DHStandardGroups.rfc7919_ffdhe4096,
                  DHStandardGroups.rfc7919_ffdhe6144,
                  DHStandardGroups.rfc7919_ffdhe8192);
          case RFC3526 ->
              List.of(
                  DHStandardGroups.rfc3526_2048,
                  DHStandardGroups.rfc3526_3072,
                  DHStandardGroups.rfc3526_4096,
                  DHStandardGroups.rfc3526_6144,
                  DHStandardGroups.rfc3526_8192);
        };
    return groups.get(SIZES.indexOf(key.bits()));
  }

  @Override
  public boolean covers(KeyType type) {
    return type.dhFamily().isPresent();
  }

  @Override
  public void checkSize(KeyType type, int bits) throws PsaException {
    if (!SIZES.contains(bits)) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "No Diffie-Hellman group has " + bits + " bits. Use one of " + SIZES + ".");
    }
  }

  @Override
  public KeyData parse(KeyAttributes attributes, byte[] data) throws PsaException {
    int bits = 8 * Math.min(data.length, 1 << 24);
    if (bits == 0 || (attributes.bits() != 0 && attributes.bits() != bits)) {
      throw invalid("must be as long as its group's prime");
    }
    checkSize(attributes.type(), bits);
    KeyAttributes sized = attributes.withBits(bits);
    // 1 and p - 1 are the public values of small order in a group with a safe prime.
    BigInteger margin = attributes.type().isKeyPair() ? BigInteger.ONE : BigInteger.TWO;
    BigInteger value = new BigInteger(1, data);
    if (value.compareTo(margin) < 0 || value.compareTo(group(sized).getP().subtract(margin)) > 0) {
      throw invalid("is out of range");
    }
    return new KeyData(sized, data.clone());
  }

  @Override
  public byte[] draw(KeyAttributes attributes, Source source) throws PsaException {
    return source.nextBelow(group(attributes).getP());
  }

  private static PsaException invalid(String problem) {
    return new PsaException(
        Status.INVALID_ARGUMENT,
        "The Diffie-Hellman key " + problem + ". Check its group and format.");
  }
}
