package io.psa4j.conformance.dropin;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.AlgorithmParameters;
import java.security.Key;
import java.security.KeyPair;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.MGF1ParameterSpec;
import java.util.Arrays;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.spec.ChaCha20ParameterSpec;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PSource;
import javax.crypto.spec.SecretKeySpec;

/**
 * Calls to a {@code Cipher}: rounds that go forward and then back, with any init and any way of
 * feeding.
 */
final class CipherScript {
  private final Script script;
  private final String canonical;
  private final Cipher cipher;
  private Key forward;
  private Key backward;
  private AlgorithmParameterSpec spec;

  private CipherScript(Script script, String canonical, Cipher cipher) {
    this.script = script;
    this.canonical = canonical;
    this.cipher = cipher;
  }

  static void play(Script script, String canonical) {
    Cipher cipher = script.get("getInstance", () -> Cipher.getInstance(script.name));
    if (cipher != null) {
      new CipherScript(script, canonical, cipher).rounds();
    }
  }

  private void rounds() {
    switch (script.below(8)) {
      case 0 -> script.ask("early getBlockSize", cipher::getBlockSize);
      case 1 -> script.ask("early getIV", cipher::getIV);
      case 2 -> script.get("early getProvider", cipher::getProvider);
      default -> {}
    }
    for (int round = 0; round < 4; round++) {
      if (forward == null || script.oneIn(3)) {
        drawKey();
      }
      if (spec == null || !script.oneIn(5)) {
        spec = drawSpec();
      }
      round();
    }
  }

  private void drawKey() {
    if (canonical.startsWith("RSA")) {
      KeyPair pair = Pairs.of(script, canonical);
      boolean reversed = script.oneIn(6);
      forward = reversed ? pair.getPrivate() : pair.getPublic();
      backward = reversed ? pair.getPublic() : pair.getPrivate();
      return;
    }
    Matcher sized = Pattern.compile("AES_(\\d+)").matcher(canonical);
    int usual =
        sized.lookingAt()
            ? Integer.parseInt(sized.group(1)) / 8
            : canonical.contains("ChaCha") ? 32 : 16;
    String algorithm =
        script.oneIn(10) ? script.pick("Rijndael", "RAW", "aes") : canonical.split("[/_]", -1)[0];
    forward =
        script.oneIn(40)
            ? null
            : new SecretKeySpec(
                script.bytes(script.oneIn(8) ? script.pick(5, 16, 24, 32) : usual), algorithm);
    backward = forward;
  }

  private AlgorithmParameterSpec drawSpec() {
    byte[] iv =
        script.bytes(
            script.oneIn(6)
                ? script.pick(4, 8, 12, 13, 16)
                : canonical.matches(".*([GC]CM|ChaCha).*") ? 12 : 16);
    String kind = script.oneIn(8) ? script.pick("GCM", "IV", "ChaCha20", "OAEP", "ECB") : canonical;
    if (kind.contains("OAEP")) {
      return new OAEPParameterSpec(
          script.pick("SHA-1", "SHA-256"),
          "MGF1",
          script.pick(MGF1ParameterSpec.SHA1, MGF1ParameterSpec.SHA256),
          new PSource.PSpecified(script.bytes(script.below(3))));
    }
    if (kind.matches(".*[GC]CM.*")) {
      return new GCMParameterSpec(script.oneIn(5) ? script.pick(32, 64, 96, 127) : 128, iv);
    }
    if (kind.equals("ChaCha20")) {
      return new ChaCha20ParameterSpec(Arrays.copyOf(iv, 12), script.pick(0, 1, -1));
    }
    return kind.matches(".*(ECB|KW|RSA|None).*|AES|ARIA|SM4|Camellia")
        ? null
        : new IvParameterSpec(iv);
  }

  private void round() {
    boolean wraps = script.oneIn(canonical.contains("KW") ? 2 : 8);
    int mode = wraps ? Cipher.WRAP_MODE : Cipher.ENCRYPT_MODE;
    SecureRandom random = script.seeded();
    boolean started =
        script.oneIn(4)
            ? script.run("init", () -> cipher.init(mode, forward, random))
            : script.run("init with spec", () -> cipher.init(mode, forward, spec, random));
    if (!started) {
      script.ask("doFinal after a refusal", cipher::doFinal);
      return;
    }
    int carrier = script.below(5);
    byte[] iv = carrier == 0 ? script.ask("getIV", cipher::getIV) : null;
    AlgorithmParameters parameters =
        carrier == 1 ? script.ask("getParameters", cipher::getParameters) : null;
    byte[] associated =
        canonical.matches(".*([GC]CM|Poly).*") || script.oneIn(20) ? script.message() : null;
    byte[] message = script.message();
    byte[] sealed =
        wraps
            ? script.ask(
                "wrap",
                () ->
                    cipher.wrap(
                        new SecretKeySpec(
                            Arrays.copyOf(message, Math.max(1, message.length)), "AES")))
            : feed(associated, message);
    if (script.oneIn(5)) {
      byte[] unused = feed(associated, message);
    }
    if (script.oneIn(3)) {
      return;
    }
    // A second object decrypts as a peer would, and the same one as a careless program.
    CipherScript back =
        script.oneIn(2)
            ? this
            : new CipherScript(
                script,
                canonical,
                script.get("getInstance", () -> Cipher.getInstance(script.name)));
    int reverse = wraps ? Cipher.UNWRAP_MODE : Cipher.DECRYPT_MODE;
    script.run(
        "init back " + carrier,
        () -> {
          switch (carrier) {
            case 0 ->
                back.cipher.init(reverse, backward, iv == null ? null : new IvParameterSpec(iv));
            case 1 -> back.cipher.init(reverse, backward, parameters);
            default -> back.cipher.init(reverse, backward, spec);
          }
        });
    byte[] received = sealed == null ? message : sealed.clone();
    if (script.oneIn(5) && received.length > 0) {
      received[received.length - 1] ^= 1;
    }
    for (int again = script.pick(1, 1, 2); again > 0; again--) {
      Object unused =
          wraps
              ? script.ask("unwrap", () -> back.cipher.unwrap(received, "AES", Cipher.SECRET_KEY))
              : back.feed(associated, received);
    }
  }

  /** Gives the cipher a whole message, and returns all that came out, or null. */
  private byte[] feed(byte[] associated, byte[] message) {
    if (associated != null) {
      ByteBuffer buffer = script.oneIn(4) ? script.buffer(associated, 0) : null;
      script.run(
          "updateAAD",
          buffer == null ? () -> cipher.updateAAD(associated) : () -> cipher.updateAAD(buffer));
    }
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    int split = script.oneIn(4) ? script.below(message.length + 1) : 0;
    if (split > 0) {
      output.writeBytes(
          Objects.requireNonNullElse(
              script.ask("update", () -> cipher.update(message, 0, split)), new byte[0]));
    }
    byte[] rest = Arrays.copyOfRange(message, split, message.length);
    if (script.oneIn(3)) {
      script.ask("getOutputSize", () -> cipher.getOutputSize(rest.length));
    }
    int room = script.oneIn(6) ? script.pick(0, 15, 16) : 2000;
    int way = script.below(6);
    ByteBuffer in = script.buffer(rest, room);
    ByteBuffer out =
        way == 4 ? in.duplicate().limit(in.capacity()) : script.buffer(new byte[room], 0);
    byte[] end =
        script.ask(
            "doFinal " + way,
            () ->
                switch (way) {
                  case 0 -> rest.length == 0 ? cipher.doFinal() : cipher.doFinal(rest);
                  case 1, 2 -> {
                    byte[] array =
                        way == 1 ? new byte[room] : Arrays.copyOf(rest, rest.length + room);
                    yield Arrays.copyOf(
                        array, cipher.doFinal(way == 1 ? rest : array, 0, rest.length, array));
                  }
                  case 3, 4 -> {
                    byte[] written = new byte[cipher.doFinal(in, out)];
                    out.get(out.position() - written.length, written);
                    yield in.hasRemaining() ? new byte[] {-1} : written;
                  }
                  default -> cipher.doFinal(rest.length == 0 ? null : rest);
                });
    if (end != null) {
      output.writeBytes(end);
    }
    return end == null ? null : output.toByteArray();
  }
}
