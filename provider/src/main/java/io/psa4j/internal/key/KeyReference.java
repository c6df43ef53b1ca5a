package io.psa4j.internal.key;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.Der;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.text.Text;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.UUID;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;

/**
 * Names one key of one store, in the place of a private key's bytes. It holds no secret.
 *
 * <p>A program may read key files that strangers send it. So a reference counts only if it has the
 * id of the store or the lineage of the key, neither of which follows from a certificate.
 *
 * @param file the absolute path of a key store file, or empty for the live store
 * @param clientId the key's owner
 * @param store the store's id, which a restore changes
 * @param lineage random bits that a key keeps through a restore and a narrowing of its policy
 * @param id the key's, by which it is found once it has left its alias
 * @param algorithm what the key's {@code getAlgorithm} says
 * @param publicKey the SHA-256 of the public key, in hexadecimal
 */
public record KeyReference(
    String file,
    int clientId,
    UUID store,
    long lineage,
    int id,
    String alias,
    String algorithm,
    String publicKey) {
  /** The variable that has the password of reference files. */
  public static final String PASSWORD_VARIABLE = "PSA_REFERENCE_PASSWORD";

  private static final int VERSION = 1;

  /** Spelled out, so that looking at an ordinary key loads no parser. */
  private static final byte[] ENCODED_OID =
      HexFormat.of().parseHex("06146983e5b0f696b4d2ca8ec1ac82c2cfccdd87a629");

  /** A PKCS#8 structure names its algorithm within this many bytes. */
  private static final int HEADER_LENGTH = 16 + ENCODED_OID.length;

  /** Returns the password of reference files in some environment. */
  public static String password(Map<String, String> environment) {
    String stated = environment.getOrDefault(PASSWORD_VARIABLE, "");
    return stated.isEmpty() ? "changeit" : stated;
  }

  /** Returns whether a PKCS#8 structure claims to be a reference. */
  public static boolean isOne(byte[] pkcs8) {
    return isMarked(pkcs8, HEADER_LENGTH);
  }

  /** Returns whether the start of some bytes has the OID, as the attributes in a PKCS12 file do. */
  public static boolean isMarked(byte[] bytes, int within) {
    int length = ENCODED_OID.length;
    for (int at = 0; at + length <= Math.min(within, bytes.length); at++) {
      if (Arrays.equals(bytes, at, at + length, ENCODED_OID, 0, length)) {
        return true;
      }
    }
    return false;
  }

  /** Returns what {@link #publicKey} is for a key. */
  public static String printOf(KeySlot key) throws PsaException {
    return HexFormat.of()
        .formatHex(JdkCrypto.sha256(StandardEncodings.encode(key.publicHalf(DriverSets.inJava()))));
  }

  public byte[] encode() {
    ASN1Encodable[] members = {
      new ASN1Integer(VERSION),
      new DEROctetString(file.getBytes(UTF_8)),
      new ASN1Integer(clientId),
      new DEROctetString(Encoding.uuid(store)),
      new ASN1Integer(lineage),
      new ASN1Integer(id),
      new DEROctetString(alias.getBytes(UTF_8)),
      new DEROctetString(algorithm.getBytes(UTF_8)),
      new DEROctetString(HexFormat.of().parseHex(publicKey))
    };
    return StandardEncodings.pkcs8(
        new AlgorithmIdentifier(new ASN1ObjectIdentifier(StandardEncodings.REFERENCE_OID)),
        Der.encode(new DERSequence(members)));
  }

  public static KeyReference decode(byte[] pkcs8) throws PsaException {
    try {
      return Der.parse(
          pkcs8,
          value ->
              read(ASN1Sequence.getInstance(PrivateKeyInfo.getInstance(value).parsePrivateKey())));
    } catch (PsaException e) {
      throw e.status() != Status.INVALID_ARGUMENT
          ? e
          : new PsaException(
              Status.INVALID_ARGUMENT,
              "The reference is damaged. Write it anew with 'psa reference'.");
    }
  }

  private static KeyReference read(ASN1Sequence members) throws PsaException {
    if (number(members, 0).intValueExact() != VERSION) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "A later release of psa4j wrote this reference. Upgrade, or write it anew with this"
              + " one.");
    }
    return new KeyReference(
        new String(bytes(members, 1), UTF_8),
        number(members, 2).intValueExact(),
        Encoding.uuid(ByteBuffer.wrap(bytes(members, 3))),
        number(members, 4).longValueExact(),
        number(members, 5).intValueExact(),
        new String(bytes(members, 6), UTF_8),
        new String(bytes(members, 7), UTF_8),
        HexFormat.of().formatHex(bytes(members, 8)));
  }

  private static BigInteger number(ASN1Sequence members, int index) {
    return ASN1Integer.getInstance(members.getObjectAt(index)).getValue();
  }

  private static byte[] bytes(ASN1Sequence members, int index) {
    return ASN1OctetString.getInstance(members.getObjectAt(index)).getOctets();
  }

  /** Names the store in a sentence. */
  public String storeName() {
    return file.isEmpty() ? "the live store" : "the key store file " + Text.quote(file);
  }

  @Override
  public String toString() {
    return "the reference to " + Text.quote(alias) + " in " + storeName();
  }
}
