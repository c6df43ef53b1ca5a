package io.psa4j.internal.backend.pkcs11;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.InvalidParameterException;
import java.security.Provider;
import java.security.ProviderException;
import java.security.Security;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A SunPKCS11 configuration file, and the token that it chooses.
 *
 * <p>The JDK knows a token only by its slot, and slots move as tokens come and go. So the file may
 * have a line of psa4j's own, {@code tokenLabel}. One that gives just a position in the list of
 * slots yields to what a root record knows of its token.
 */
final class TokenFile {
  private static final int MAX_LENGTH = 1 << 16;
  private static final Pattern NAME_LINE = Pattern.compile("(?m)^\\h*name\\h*=");
  private static final Pattern LABEL_LINE =
      Pattern.compile("(?m)^\\h*tokenLabel\\h*=\\h*(?:\"(.*)\"|([^#\\r\\n]*?))\\h*(?:#.*)?$");
  private static final Pattern SLOT_LINE = Pattern.compile("(?m)^\\h*slot(ListIndex)?\\h*=.*");
  private static final Pattern FIXED_SLOT = Pattern.compile("(?m)^\\h*(slot|nss\\w+)\\h*=");

  /** The last word on what a generated key is like, whatever the user's file says. */
  private static final String KEY_TEMPLATE =
      """

      attributes(generate, CKO_SECRET_KEY, CKK_AES) = {
        CKA_TOKEN = true
        CKA_PRIVATE = true
        CKA_SENSITIVE = true
        CKA_EXTRACTABLE = false
        CKA_ENCRYPT = true
        CKA_DECRYPT = true
        CKA_WRAP = false
        CKA_UNWRAP = false
        CKA_DERIVE = false
        CKA_SIGN = false
        CKA_VERIFY = false
        CKA_LABEL = 0h%s
      }
      """;

  /** Two files may name one token. A string constant is the same monitor in every class loader. */
  private static final Object LOCK = "io.psa4j lock on PKCS#11 logins";

  /** A provider can never be unloaded, so each file is read once. */
  private static final Map<Path, TokenFile> READ = new HashMap<>();

  final Path path;
  private final String text;
  private final @Nullable String wantedLabel;
  private final Map<String, Token> bySlot = new HashMap<>();
  private @Nullable Token stated;

  private TokenFile(Path path) throws IOException, PsaException {
    this.path = path;
    String all = new String(DurableFiles.read(LocalDisk.INSTANCE, path, MAX_LENGTH), ISO_8859_1);
    // SunPKCS11 would quote the first word of any other file, and that might be a key.
    if (!NAME_LINE.matcher(all).find()) {
      throw failure(
          Status.INVALID_ARGUMENT,
          "that file is not a SunPKCS11 configuration",
          "Give it lines for name, library and tokenLabel");
    }
    Matcher label = LABEL_LINE.matcher(all);
    this.wantedLabel =
        !label.find() ? null : label.group(1) != null ? label.group(1) : label.group(2);
    if (wantedLabel != null && label.find()) {
      throw failure(Status.INVALID_ARGUMENT, "that file has tokenLabel twice", "Keep one");
    }
    // SunPKCS11 takes "--" for text in place of a file, and then \n for a new line. Windows, whose
    // paths may hold that, accepts a slash as well. The provider has to outlast each logout.
    this.text =
        "--"
            + label
                .replaceAll("")
                .replaceAll("\\\\++n", "/n")
                .replaceAll("(destroyTokenAfterLogout|showInfo)\\s*=.*", "");
  }

  /** Work on the token that a file chooses. */
  interface Work<T> {
    T run(TokenFile file) throws PsaException;
  }

  static <T> T use(Path path, Work<T> work) throws PsaException {
    synchronized (LOCK) {
      return work.run(of(path));
    }
  }

  private static TokenFile of(Path path) throws PsaException {
    try {
      Path real = path.toRealPath();
      if (!Files.isRegularFile(real)) {
        throw new IOException("not a file");
      }
      TokenFile file = READ.get(real);
      // One that has never led to a token may have been corrected.
      if (file == null || (file.stated == null && file.bySlot.isEmpty())) {
        file = new TokenFile(path);
        READ.put(real, file);
      }
      return file;
    } catch (IOException e) {
      throw IoFailures.explain("the PKCS#11 configuration (psa.rootKey) at " + Text.quote(path), e);
    }
  }

  boolean goesByPosition() {
    return wantedLabel == null && !FIXED_SLOT.matcher(text).find();
  }

  /** Returns the token that the file names. */
  Token token() throws PsaException {
    if (stated == null) {
      stated =
          wantedLabel == null
              ? configure(text)
              : only(
                  wantedLabel::equals,
                  "the label " + Text.quote(new String(wantedLabel.getBytes(ISO_8859_1), UTF_8)),
                  "correct tokenLabel");
    }
    return stated;
  }

  /**
   * Like {@link #token()}, given a test of the label that the right token had, if that is known.
   */
  Token token(@Nullable Predicate<String> isItsLabel) throws PsaException {
    if (isItsLabel == null || !goesByPosition()) {
      return token();
    }
    try {
      String label = token().slot.label();
      if (label == null ? token().slot.slots().isEmpty() : isItsLabel.test(label)) {
        return token();
      }
    } catch (PsaException e) {
      // The list may have become too short for that position. If it is anything else, it recurs.
    }
    return only(
        isItsLabel,
        "the label of the one that sealed the store",
        "if it has a new label, give that in a line tokenLabel");
  }

  /** No PIN has been tried when this fails. */
  private Token only(Predicate<String> isItsLabel, String wanted, String otherwise)
      throws PsaException {
    String anySlot = SLOT_LINE.matcher(text).replaceAll("");
    List<Token> present = new ArrayList<>();
    if (bySlot.values().stream().noneMatch(token -> fits(token, isItsLabel))) {
      // Tokens may have been plugged in or swapped since the last look.
      bySlot.values().removeIf(token -> !token.slot.isInitialized());
      for (String slot : configure(anySlot).slot.slots()) {
        try {
          if (!bySlot.containsKey(slot)) {
            bySlot.put(slot, configure(anySlot + "\nslot = " + slot + "\n"));
          }
        } catch (PsaException e) {
          // Some other token is out of order.
        }
      }
    }
    bySlot.values().stream().filter(token -> token.slot.isInitialized()).forEach(present::add);
    List<Token> found = present.stream().filter(token -> fits(token, isItsLabel)).toList();
    if (found.size() > 1) {
      throw failure(
          Status.INVALID_ARGUMENT,
          found.size() + " tokens have " + wanted,
          "Give each its own, or choose one with a line slot and no tokenLabel");
    }
    if (found.isEmpty()) {
      throw failure(
          Status.COMMUNICATION_FAILURE,
          "no token has %s, so no PIN was tried (present: %s)"
              .formatted(
                  wanted,
                  present.isEmpty()
                      ? "none"
                      : present.stream()
                          .map(token -> token.slot.quotedLabel())
                          .sorted()
                          .collect(Collectors.joining(", "))),
          "Plug it in and check that this user may reach it (some libraries see it only after the"
              + " program is restarted), or "
              + otherwise);
    }
    return found.get(0);
  }

  private static boolean fits(Token token, Predicate<String> isItsLabel) {
    String label = token.slot.label();
    return label != null && token.slot.isInitialized() && isItsLabel.test(label);
  }

  private Token configure(String lines) throws PsaException {
    Provider template = Security.getProvider("SunPKCS11");
    if (template == null) {
      throw failure(
          Status.NOT_SUPPORTED,
          "this JVM has no SunPKCS11 provider",
          "Use one with the module jdk.crypto.cryptoki");
    }
    String newLabel = Token.LABEL + "-" + HexFormat.of().formatHex(Secrets.random(8));
    try {
      return new Token(
          this,
          SlotReport.of(
              template,
              lines
                  + KEY_TEMPLATE.formatted(
                      HexFormat.of().formatHex(newLabel.getBytes(ISO_8859_1)))),
          newLabel);
    } catch (InvalidParameterException | ProviderException | UnsupportedOperationException e) {
      throw failure(
          Status.COMMUNICATION_FAILURE,
          Token.reason(e),
          "Check the name, library and slot in that file, and that the slot holds a token");
    }
  }

  PsaException failure(Status status, String cause, String remedy) {
    return new PsaException(
        status,
        "Cannot use the PKCS#11 token (psa.rootKey) in %s: %s. %s."
            .formatted(Text.quote(path), cause, remedy));
  }
}
