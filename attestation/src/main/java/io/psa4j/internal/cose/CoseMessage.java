package io.psa4j.internal.cose;

import com.upokecenter.cbor.CBORObject;
import com.upokecenter.cbor.CBORType;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.PsaKey;
import org.jspecify.annotations.Nullable;

/**
 * A COSE_Sign1 or COSE_Mac0 of RFC 9052. What a token further demands is the verifier's to check.
 */
public final class CoseMessage {
  private static final int SIGN1 = 18;
  private static final int MAC0 = 17;
  private static final CBORObject ALG = CBORObject.FromObject(1);
  private static final CBORObject CRIT = CBORObject.FromObject(2);
  private static final PsaCrypto CRYPTO = PsaCrypto.create();

  private final CBORObject parts;

  /** The protected header as it was received, and decoded. */
  private final byte[] headerBytes;

  private final CBORObject header;

  private CoseMessage(CBORObject parts, byte[] headerBytes, CBORObject header) {
    this.parts = parts;
    this.headerBytes = headerBytes;
    this.header = header;
  }

  /** Fails with {@code INVALID_ARGUMENT} for anything else. */
  public static CoseMessage parse(byte[] bytes) throws PsaException {
    CBORObject parts = Cbor.decode(bytes, "The token");
    if ((parts.isTagged() && !parts.HasOneTag(SIGN1) && !parts.HasOneTag(MAC0))
        || parts.getType() != CBORType.Array
        || parts.size() != 4
        || !Cbor.is(parts.get(0), CBORType.ByteString)
        || !Cbor.is(parts.get(1), CBORType.Map)
        || !Cbor.is(parts.get(2), CBORType.ByteString)
        || !Cbor.is(parts.get(3), CBORType.ByteString)) {
      throw Cbor.malformed("The token is not a COSE_Sign1 or COSE_Mac0 with a payload");
    }
    byte[] headerBytes = parts.get(0).GetByteString();
    CBORObject header =
        headerBytes.length == 0
            ? CBORObject.NewMap()
            : Cbor.decode(headerBytes, "The protected header");
    if (!Cbor.is(header, CBORType.Map)) {
      throw Cbor.malformed("The protected header is not a map");
    }
    if (parts.get(1).ContainsKey(CRIT)
        || (header.ContainsKey(CRIT) && !header.get(CRIT).equals(CBORObject.NewArray().Add(ALG)))) {
      throw Cbor.malformed("The token has a critical header parameter that is not understood");
    }
    // An empty map is signed as no bytes at all, however it was sent.
    return new CoseMessage(parts, header.size() == 0 ? new byte[0] : headerBytes, header);
  }

  /** Returns a tagged message whose protected header names the algorithm. */
  public static byte[] create(PsaKey key, CoseAlgorithm algorithm, byte[] payload)
      throws PsaException {
    byte[] input = toBeSigned(algorithm, headerOf(algorithm), new byte[0], payload);
    return encode(
        algorithm,
        payload,
        algorithm.isMac()
            ? CRYPTO.mac().compute(key, algorithm.psa(), input)
            : CRYPTO.signature().signMessage(key, algorithm.psa(), input));
  }

  /** Returns the length of what {@link #create} returns. */
  public static int length(CoseAlgorithm algorithm, byte[] payload) {
    return encode(algorithm, payload, new byte[algorithm.length()]).length;
  }

  private static byte[] headerOf(CoseAlgorithm algorithm) {
    return CBORObject.NewMap().Add(ALG, algorithm.label).EncodeToBytes();
  }

  private static byte[] encode(CoseAlgorithm algorithm, byte[] payload, byte[] signature) {
    return CBORObject.NewArray()
        .Add(headerOf(algorithm))
        .Add(CBORObject.NewMap())
        .Add(payload)
        .Add(signature)
        .WithTag(algorithm.isMac() ? MAC0 : SIGN1)
        .EncodeToBytes();
  }

  private static byte[] toBeSigned(
      CoseAlgorithm algorithm, byte[] header, byte[] external, byte[] payload) {
    return CBORObject.NewArray()
        .Add(algorithm.isMac() ? "MAC0" : "Signature1")
        .Add(header)
        .Add(external)
        .Add(payload)
        .EncodeToBytes();
  }

  public boolean isTagged() {
    return parts.isTagged();
  }

  public byte[] payload() {
    return parts.get(2).GetByteString();
  }

  /** Returns the algorithm in the protected header, if it is known and goes with the tag. */
  public @Nullable CoseAlgorithm protectedAlgorithm() {
    return algorithmIn(header);
  }

  /** The same for the other header, which anyone can change. */
  public @Nullable CoseAlgorithm unprotectedAlgorithm() {
    return algorithmIn(parts.get(1));
  }

  private @Nullable CoseAlgorithm algorithmIn(CBORObject bucket) {
    CBORObject named = bucket.GetOrDefault(ALG, CBORObject.Null);
    for (CoseAlgorithm algorithm : CoseAlgorithm.values()) {
      if (named.equals(CBORObject.FromObject(algorithm.label))
          && !parts.HasOneTag(algorithm.isMac() ? SIGN1 : MAC0)) {
        return algorithm;
      }
    }
    return null;
  }

  /** Checks the signature or tag over the bytes that were received, and any external data. */
  public boolean verifies(PsaKey key, CoseAlgorithm algorithm, byte[] external)
      throws PsaException {
    byte[] input = toBeSigned(algorithm, headerBytes, external, payload());
    byte[] signature = parts.get(3).GetByteString();
    try {
      if (algorithm.isMac()) {
        CRYPTO.mac().verify(key, algorithm.psa(), input, signature);
      } else {
        CRYPTO.signature().verifyMessage(key, algorithm.psa(), input, signature);
      }
      return true;
    } catch (PsaException e) {
      if (e.status() == Status.INVALID_SIGNATURE) {
        return false;
      }
      throw e;
    }
  }
}
