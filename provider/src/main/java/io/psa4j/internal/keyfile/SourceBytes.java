package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.internal.support.Secrets;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Reads a source as a stream, so that a pipe will do, and stops at one that is no key file. */
final class SourceBytes {
  private static final int MAX_MIB = 256;

  /** Reading text takes several copies of it, so this share of the heap is always safe. */
  private static final int HEAP_SHARES = 32;

  private static final int SAMPLE_LENGTH = 4 << 10;

  private SourceBytes() {}

  static byte[] read(Path path, Origin file) throws IOException, PsaException {
    if (Files.isDirectory(path)) {
      throw file.refuse("is a directory. Name the files in it.");
    }
    boolean isFile = Files.isRegularFile(path);
    if (isFile && Files.size(path) > MAX_MIB << 20) {
      throw tooLarge(file);
    }
    int safeMib =
        (int)
            Math.max(
                1, Math.min(MAX_MIB / 8, (Runtime.getRuntime().maxMemory() >> 20) / HEAP_SHARES));
    try (InputStream in = Files.newInputStream(path)) {
      byte[] start = in.readNBytes(safeMib << 20);
      if (start.length < safeMib << 20) {
        return start;
      }
      if (!resemblesKeys(start, /* mayBeWrapped= */ true)) {
        throw file.refuse(
            (isFile ? "is" : "is a device or a pipe, and")
                + " no key file: its first "
                + safeMib
                + " MiB hold no key or certificate. Check that it is the right file.");
      }
      // A pipe does not say how long it is, and may have no end.
      int limitMib = isFile ? MAX_MIB : Math.min(MAX_MIB, 8 * safeMib);
      byte[] rest = in.readNBytes((limitMib - safeMib) << 20);
      if (in.read() >= 0) {
        throw limitMib == MAX_MIB
            ? tooLarge(file)
            : file.refuse(
                "is a pipe that gives more than "
                    + limitMib
                    + " MiB. If it has an end, save it to a file first.");
      }
      byte[] whole = Arrays.copyOf(start, start.length + rest.length);
      System.arraycopy(rest, 0, whole, start.length, rest.length);
      Secrets.wipe(start);
      Secrets.wipe(rest);
      return whole;
    }
  }

  private static PsaException tooLarge(Origin file) {
    return file.refuse("is larger than " + MAX_MIB + " MiB. Check that it is the right file.");
  }

  private static boolean resemblesKeys(byte[] start, boolean mayBeWrapped) {
    String text = Pem.ascii(start);
    if (JavaKeyStores.resembles(start)
        || DerObjects.resembles(start)
        || text.contains("-BEGIN ")
        || Sources.JWK_MARK.matcher(text).find()) {
      return true;
    }
    String sample =
        text.substring(0, Math.min(text.length(), 2 * SAMPLE_LENGTH)).replaceAll("[^\\w+/-]", "");
    if (!mayBeWrapped || sample.length() < SAMPLE_LENGTH) {
      return false;
    }
    byte[] hex = ByteText.hex(sample.substring(0, SAMPLE_LENGTH));
    byte[] inner = hex != null ? hex : ByteText.base64(sample.substring(0, SAMPLE_LENGTH));
    return inner != null && resemblesKeys(inner, /* mayBeWrapped= */ false);
  }
}
