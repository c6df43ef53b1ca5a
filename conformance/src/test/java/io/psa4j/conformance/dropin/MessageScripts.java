package io.psa4j.conformance.dropin;

import java.nio.ByteBuffer;
import java.security.Key;
import java.security.KeyPair;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.interfaces.ECKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.EdDSAParameterSpec;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.Arrays;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Calls to the engines that take a message in pieces. */
final class MessageScripts {
  private MessageScripts() {}

  static void digest(Script script, String unused) {
    MessageDigest[] digest = {
      script.get("getInstance", () -> MessageDigest.getInstance(script.name))
    };
    for (int step = 0; digest[0] != null && step < 10; step++) {
      byte[] piece = script.oneIn(8) ? new byte[70_000] : script.message();
      ByteBuffer buffer = script.buffer(piece, 0);
      switch (script.below(7)) {
        case 0 -> script.run("update", () -> digest[0].update(piece));
        case 1 -> script.run("update buffer", () -> digest[0].update(buffer));
        case 2 -> script.run("clone", () -> digest[0] = (MessageDigest) digest[0].clone());
        case 3 -> script.ask("digest into", () -> digest[0].digest(piece, 0, piece.length));
        case 4 ->
            script.ask(
                "length", () -> digest[0].getDigestLength() + " " + digest[0].getAlgorithm());
        case 5 -> script.run("reset", digest[0]::reset);
        default -> script.ask("digest", () -> digest[0].digest(piece));
      }
    }
  }

  static void mac(Script script, String canonical) {
    Mac[] mac = {script.get("getInstance", () -> Mac.getInstance(script.name))};
    for (int step = 0; mac[0] != null && step < 12; step++) {
      byte[] piece = script.message();
      ByteBuffer buffer = script.buffer(piece, 0);
      Key key =
          script.oneIn(12)
              ? Pairs.of(script, "EC").getPrivate()
              : new SecretKeySpec(
                  script.bytes(script.pick(16, 16, 1, 32, 200)),
                  script.pick(canonical, "AES", "RAW"));
      switch (step == 0 && !script.oneIn(4) ? 0 : script.below(9)) {
        case 0 -> script.run("init", () -> mac[0].init(key));
        case 1 ->
            script.run(
                "init with spec",
                () -> mac[0].init(key, piece.length == 0 ? null : new IvParameterSpec(piece)));
        case 2 -> script.run("update", () -> mac[0].update(piece.length == 1 ? null : piece));
        case 3 -> script.run("update buffer", () -> mac[0].update(buffer));
        case 4 ->
            script.run(
                "clone",
                () -> {
                  Mac first = mac[0];
                  mac[0] = (Mac) first.clone();
                  first.reset();
                });
        case 5 -> script.ask("length", mac[0]::getMacLength);
        case 6 -> script.run("doFinal into", () -> mac[0].doFinal(piece, 0));
        default -> script.ask("doFinal", () -> mac[0].doFinal(piece));
      }
    }
  }

  static void signature(Script script, String canonical) {
    Signature signer = script.get("getInstance", () -> Signature.getInstance(script.name));
    if (signer == null) {
      return;
    }
    if (script.oneIn(6)) {
      script.ask("early getParameters", signer::getParameters);
    }
    for (int round = canonical.startsWith("SLH") ? 2 : 0; round < 3; round++) {
      KeyPair pair = Pairs.of(script, canonical);
      AlgorithmParameterSpec spec = spec(script, canonical);
      // Only with a generator that repeats, or none, can the bytes be compared.
      SecureRandom random = script.oneIn(2) ? script.seeded() : null;
      boolean started =
          init(
              script,
              signer,
              spec,
              random == null
                  ? () -> signer.initSign(pair.getPrivate())
                  : () -> signer.initSign(pair.getPrivate(), random));
      byte[] message =
          canonical.startsWith("NONE")
              ? script.bytes(script.pick(0, 20, 32, 65))
              : script.oneIn(15) ? new byte[300_000] : script.message();
      feed(script, signer, message);
      if (script.oneIn(4)) {
        script.ask("getParameters", signer::getParameters);
      }
      boolean repeats =
          (started && random != null) || canonical.matches("Ed.*|.*withRSA|.*ECDDSA.*");
      byte[] signature =
          repeats ? script.ask("sign", signer::sign) : script.get("sign", signer::sign);
      Signature verifier =
          script.oneIn(3)
              ? signer
              : script.get("getInstance", () -> Signature.getInstance(script.name));
      init(script, verifier, spec, () -> verifier.initVerify(pair.getPublic()));
      for (int again = script.pick(1, 2, 3); again > 0; again--) {
        feed(script, verifier, message);
        int change = script.below(8);
        byte[] offered = signature == null ? new byte[64] : changed(signature, change);
        script.ask("verify " + change, () -> verifier.verify(offered));
      }
    }
  }

  private static byte[] changed(byte[] signature, int change) {
    return switch (change) {
      case 0 -> new byte[0];
      case 1 -> Arrays.copyOf(signature, signature.length - 2);
      case 2 -> Arrays.copyOf(signature, signature.length + 2);
      case 3 -> new byte[signature.length];
      default -> signature;
    };
  }

  private static AlgorithmParameterSpec spec(Script script, String canonical) {
    if (canonical.equals("RSASSA-PSS") ? !script.oneIn(8) : script.oneIn(12)) {
      return new PSSParameterSpec(
          "SHA-256",
          "MGF1",
          script.oneIn(5) ? MGF1ParameterSpec.SHA1 : MGF1ParameterSpec.SHA256,
          script.pick(32, 32, 32, 0, 20),
          1);
    }
    if (!script.oneIn(5)) {
      return null;
    }
    return canonical.startsWith("Ed")
        ? new EdDSAParameterSpec(script.oneIn(2), script.bytes(script.below(3)))
        : ((ECKey) Pairs.all("EC").get(0).getPublic()).getParams();
  }

  private static boolean init(
      Script script, Signature signature, AlgorithmParameterSpec spec, Script.Action init) {
    boolean first = script.oneIn(2);
    if (spec != null && first) {
      script.run("setParameter first", () -> signature.setParameter(spec));
    }
    boolean started = script.run("init", init);
    if (spec != null && !first) {
      script.run("setParameter", () -> signature.setParameter(spec));
    }
    return started;
  }

  private static void feed(Script script, Signature signature, byte[] message) {
    int split = script.below(message.length + 1);
    ByteBuffer rest = script.buffer(Arrays.copyOfRange(message, split, message.length), 0);
    if (!script.oneIn(10)) {
      script.run(
          "update",
          () -> {
            signature.update(message, 0, split);
            signature.update(rest);
          });
    }
  }
}
