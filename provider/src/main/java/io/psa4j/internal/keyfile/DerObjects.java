package io.psa4j.internal.keyfile;

import io.psa4j.internal.keyfile.PasswordCiphers.Decryption;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.List;
import org.bouncycastle.asn1.ASN1BitString;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1InputStream;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1Set;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.bouncycastle.asn1.pkcs.ContentInfo;
import org.bouncycastle.asn1.pkcs.EncryptedPrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.Pfx;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.SignedData;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.jspecify.annotations.Nullable;

/** Tells the ASN.1 structures apart by their shape, whatever a label or a file's name says. */
record DerObjects(Findings findings, Passwords passwords, Progress progress) {
  private static final int SEQUENCE = 0x30;

  /** Returns whether bytes start as a SEQUENCE does, and not as text that starts with a zero. */
  static boolean resembles(byte[] bytes) {
    if (bytes.length < 3 || bytes[0] != SEQUENCE) {
      return false;
    }
    int length = bytes[1] & 0xff;
    return length < 0x80
        ? bytes[2] == 0x02 || bytes[2] == 0x06 || length == bytes.length - 2
        : length <= 0x84;
  }

  /** Returns the one SEQUENCE that some bytes are, or null. */
  static @Nullable ASN1Sequence sequence(byte @Nullable [] bytes) {
    try {
      return bytes != null && ASN1Primitive.fromByteArray(bytes) instanceof ASN1Sequence sequence
          ? sequence
          : null;
    } catch (IOException | RuntimeException e) {
      return null;
    }
  }

  /** Reads structures that follow one another. */
  void readAll(Origin origin, byte[] bytes) throws IOException, GeneralSecurityException {
    try (ASN1InputStream in = new ASN1InputStream(bytes)) {
      // An editor may have added a line break, and a tool some padding.
      while (!isPadding(bytes, bytes.length - in.available())) {
        read(origin, ASN1Sequence.getInstance(in.readObject()));
      }
    }
  }

  private static boolean isPadding(byte[] bytes, int from) {
    for (int i = from; i < bytes.length; i++) {
      if (bytes[i] != 0 && !Character.isWhitespace(bytes[i])) {
        return false;
      }
    }
    return true;
  }

  void read(Origin origin, ASN1Sequence value) throws IOException, GeneralSecurityException {
    String shape = shape(value);
    if (shape.matches("ISO.*")) {
      findings.privateKey(origin, null, PrivateKeyInfo.getInstance(value), List.of());
    } else if (shape.matches("I{9}S?")) {
      findings.privateKey(origin, null, PrivateKeys.ofPkcs1(value), List.of());
    } else if (shape.matches("IOT*")) {
      ECPrivateKey key = ECPrivateKey.getInstance(value);
      if (key.getParametersObject() == null) {
        throw origin.refuse("is an EC key that does not name its curve. Export it as PKCS#8.");
      }
      findings.privateKey(origin, null, PrivateKeys.ofSec1(key), List.of());
    } else if (shape.equals("IIIIII")) {
      throw origin.refuse("is a DSA key, which psa4j does not support. Use RSA, EC or EdDSA.");
    } else if (shape.equals("SO")) {
      read(origin, decrypt(origin, Passwords.Kind.FILE, value));
    } else if (shape.matches("ISS?")) {
      new Pkcs12(this, origin).read(Pfx.getInstance(value));
    } else if (shape.equals("DT")) {
      pkcs7(origin, ContentInfo.getInstance(value));
    } else if (shape.equals("SSB")) {
      if (shape(ASN1Sequence.getInstance(value.getObjectAt(0))).matches("T?IS{5}T*")) {
        findings.certificate(origin, null, value.getEncoded(ASN1Encoding.DL), false);
      } else {
        findings.passedOver = "a certificate request or a revocation list";
      }
    } else if (shape.matches("SB|II")) {
      findings.passedOver = "a public key or parameters";
    } else {
      throw origin.refuse(
          "is ASN.1, but no key, certificate or key store. Check that it is the right file.");
    }
  }

  /** Spells a structure with a letter for the type of each of its members. */
  private static String shape(ASN1Sequence value) {
    List<Class<?>> types =
        List.of(
            ASN1Integer.class,
            ASN1Sequence.class,
            ASN1OctetString.class,
            ASN1BitString.class,
            ASN1ObjectIdentifier.class,
            ASN1TaggedObject.class,
            Object.class);
    StringBuilder shape = new StringBuilder();
    for (ASN1Encodable member : value) {
      int type = 0;
      while (!types.get(type).isInstance(member)) {
        type++;
      }
      shape.append("ISOBDT?".charAt(type));
    }
    return shape.toString();
  }

  private void pkcs7(Origin origin, ContentInfo content)
      throws IOException, GeneralSecurityException {
    ASN1Set certificates =
        content.getContentType().equals(PKCSObjectIdentifiers.signedData)
            ? SignedData.getInstance(content.getContent()).getCertificates()
            : null;
    if (certificates == null || certificates.size() == 0) {
      findings.passedOver = "PKCS#7 without certificates";
      return;
    }
    for (ASN1Encodable each : certificates) {
      findings.certificate(origin, null, each.toASN1Primitive().getEncoded(ASN1Encoding.DL), false);
    }
  }

  /** Decrypts an {@code EncryptedPrivateKeyInfo}. */
  ASN1Sequence decrypt(Origin origin, Passwords.Kind kind, Object encrypted)
      throws IOException, GeneralSecurityException {
    EncryptedPrivateKeyInfo info = EncryptedPrivateKeyInfo.getInstance(encrypted);
    return decrypt(
        origin,
        kind,
        PasswordCiphers.of(origin, info.getEncryptionAlgorithm()),
        info.getEncryptedData());
  }

  /** These ciphers have no tag, so a password is right if what comes out is ASN.1. */
  ASN1Sequence decrypt(Origin origin, Passwords.Kind kind, Decryption decryption, byte[] ciphertext)
      throws IOException, GeneralSecurityException {
    return passwords.open(
        origin, kind, spelling -> sequence(decryption.apply(spelling, ciphertext)));
  }
}
