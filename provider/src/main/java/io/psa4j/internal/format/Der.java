package io.psa4j.internal.format;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.support.BouncyCastle;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Object;
import org.bouncycastle.asn1.ASN1Primitive;

/** Bouncy Castle's ASN.1, with its many unchecked exceptions turned into one status. */
public final class Der {
  /** More than any supported key. It bounds what a parser is asked to do. */
  private static final int MAX_LENGTH = 16 << 10;

  private Der() {}

  /** Reads a structure out of parsed ASN.1. */
  public interface Reader<T> {
    T read(ASN1Primitive value) throws IOException, PsaException;
  }

  public static <T> T parse(byte[] encoded, Reader<T> reader) throws PsaException {
    if (encoded.length > MAX_LENGTH) {
      throw new PsaException(Status.NOT_SUPPORTED, "The DER is longer than any supported key.");
    }
    try {
      return reader.read(requireNonNull(ASN1Primitive.fromByteArray(encoded)));
    } catch (LinkageError | SecurityException e) {
      throw BouncyCastle.explain(e);
    } catch (IOException | RuntimeException e) {
      // The cause is left out: a parser's message may quote the bytes.
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The data is not the DER structure that was expected. Check its format.");
    }
  }

  public static byte[] encode(ASN1Object value) {
    try {
      return value.getEncoded(ASN1Encoding.DER);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
