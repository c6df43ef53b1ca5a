package io.psa4j.internal.keyfile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.psa4j.PsaException;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.ASN1InputStream;
import org.bouncycastle.asn1.ASN1Sequence;
import org.jspecify.annotations.Nullable;

/**
 * Finds the PEM blocks in a text. It goes by their dashes and not by lines, which do not survive an
 * environment variable or a JSON string.
 */
record Pem(DerObjects der) {
  private static final Pattern BOUNDARY =
      Pattern.compile("-{3,5}[\\s\\h]?(BEGIN|END)[\\s\\h]{1,9}([A-Z][A-Z0-9#.\\s\\h]{0,60})-{3,5}");

  private static final Pattern END = Pattern.compile("-{3,5}[\\s\\h]?END");

  /** What is left of a boundary after a word processor. Its block must not pass for a comment. */
  private static final Pattern MANGLED =
      Pattern.compile("\\p{Pd}(BEGIN|END) [\\w -]{0,40}(PRIVATE KEY|CERTIFICATE)\\p{Pd}");

  /** What a string in JSON, a shell or a properties file makes of white space. */
  private static final Pattern ESCAPED_SPACE = Pattern.compile("\\\\{1,4}[nrt\\r\\n]");

  private static final Pattern ESCAPED_CHARACTER =
      Pattern.compile("\\\\{1,4}(?:u00(\\p{XDigit}{2})|([/=:]))");

  private static final Pattern ENCRYPTION =
      Pattern.compile(
          "[\\s\\h]*+Proc-Type:[\\s\\h]*+4,[\\s\\h]*+ENCRYPTED"
              + "[\\s\\h]*+DEK-Info:[\\s\\h]*+([\\w-]{1,40}),[\\s\\h]*+");

  private static final Pattern READ = Pattern.compile(".*(PRIVATE KEY|CERTIFICATE|PKCS|CMS).*");

  private record Block(Origin origin, String label, String body) {}

  /**
   * Makes the ASCII readable in any code page, and in pieces of UTF-16 and UTF-8 that were joined.
   */
  static String ascii(byte[] file) {
    return new String(file, ISO_8859_1).replace("\0", "");
  }

  /** Returns a file's text if it has a PEM boundary, or else null. */
  static @Nullable String textOf(byte[] file) {
    String loose = ascii(file);
    long boundaries = BOUNDARY.matcher(loose).results().count();
    try {
      String text = Text.decode(file);
      if (BOUNDARY.matcher(text).results().count() >= Math.max(1, boundaries)) {
        return text;
      }
    } catch (CharacterCodingException e) {
      // What stands around the blocks is in some code page.
    }
    return boundaries > 0 ? loose : null;
  }

  void read(Origin file, String text) throws PsaException {
    if (MANGLED.matcher(BOUNDARY.matcher(text).replaceAll(" ")).find()) {
      throw file.refuse(
          "has a BEGIN or END line whose dashes or name were changed. Copy it again, as plain"
              + " text.");
    }
    List<Block> blocks = blocks(file, text);
    int done = 0;
    for (Block block : blocks) {
      block.origin.parse(() -> read(block));
      der.progress().at("Reading", ++done, blocks.size());
    }
  }

  /** A boundary without its partner is refused, since a key or a certificate would go missing. */
  private static List<Block> blocks(Origin file, String text) throws PsaException {
    List<Block> blocks = new ArrayList<>();
    Block open = null;
    int line = 1;
    int previous = 0;
    for (Matcher boundary = BOUNDARY.matcher(text); boundary.find(); previous = boundary.end()) {
      String before = text.substring(previous, boundary.start());
      line += (int) before.chars().filter(c -> c == '\n').count();
      Origin origin = file.at("line " + line);
      String label = boundary.group(2).replaceAll("[\\s\\h]+", " ").strip();
      boolean begins = boundary.group(1).equals("BEGIN");
      if (open != null && !begins && open.label.equals(label)) {
        blocks.add(new Block(open.origin, label, before));
      } else {
        refuseIfRead(open, "END");
        refuseIfRead(begins ? null : new Block(origin, label, ""), "BEGIN");
      }
      open = begins ? new Block(origin, label, "") : null;
    }
    refuseIfRead(open, "END");
    return blocks;
  }

  private static void refuseIfRead(@Nullable Block half, String missing) throws PsaException {
    if (half != null && READ.matcher(half.label).matches()) {
      throw half.origin.refuse(
          "has a block of the kind %s that is cut short: its %s line is missing. Copy it whole."
              .formatted(half.label, missing));
    }
  }

  private void read(Block block) throws IOException, GeneralSecurityException {
    Origin origin = block.origin;
    if (block.label.matches("(OPENSSH|SSH2|PGP) .*PRIVATE.*")) {
      throw origin.refuse(
          "is a key in the format of SSH or PGP. Convert a copy to PKCS#8, for instance with"
              + " 'ssh-keygen -p -m PKCS8 -f COPY'.");
    }
    if (!READ.matcher(block.label).matches()) {
      der.findings().passedOver = "a block of the kind " + block.label;
      return;
    }
    String body = unescape(block.body);
    Matcher encryption = ENCRYPTION.matcher(body);
    if (encryption.lookingAt()) {
      String cipher = encryption.group(1);
      int ivEnd = encryption.end() + 2 * PasswordCiphers.ivLength(origin, cipher);
      byte[] iv = HexFormat.of().parseHex(body, encryption.end(), ivEnd);
      der.read(
          origin,
          der.decrypt(
              origin,
              Passwords.Kind.FILE,
              PasswordCiphers.traditional(origin, cipher, iv),
              base64(block, body.substring(ivEnd))));
    } else if (!block.label.equals("TRUSTED CERTIFICATE")) {
      der.readAll(origin, base64(block, body));
    } else {
      // OpenSSL's own notes on the certificate follow it.
      try (ASN1InputStream in = new ASN1InputStream(base64(block, body))) {
        der.read(origin, ASN1Sequence.getInstance(in.readObject()));
      }
    }
  }

  /**
   * Returns the bytes of the first block that has one of some labels. What stands around it does
   * not count.
   */
  static byte[] first(Origin file, String text, Pattern labels) throws PsaException {
    String other = "nothing readable";
    for (Matcher boundary = BOUNDARY.matcher(text); boundary.find(); ) {
      String label = boundary.group(2).strip();
      if (boundary.group(1).equals("END")) {
        continue;
      }
      if (labels.matcher(label).matches()) {
        Matcher end = END.matcher(text);
        if (!end.find(boundary.end())) {
          throw file.refuse("has a block of the kind " + label + " that is cut short.");
        }
        return base64(
            new Block(file, label, ""), unescape(text.substring(boundary.end(), end.start())));
      }
      other = "a block of the kind " + label;
    }
    throw file.refuse("is PEM that holds " + other + ".");
  }

  private static String unescape(String body) {
    return ESCAPED_CHARACTER
        .matcher(ESCAPED_SPACE.matcher(body).replaceAll(" "))
        .replaceAll(
            escape ->
                Matcher.quoteReplacement(
                    escape.group(1) == null
                        ? escape.group(2)
                        : Character.toString(HexFormat.fromHexDigits(escape.group(1)))));
  }

  private static byte[] base64(Block block, String body) throws PsaException {
    byte[] bytes = ByteText.base64(body);
    if (bytes == null || bytes.length == 0) {
      throw block.origin.refuse(
          "has a block of the kind %s that is empty or is not base64. Copy it again, whole."
              .formatted(block.label));
    }
    return bytes;
  }
}
