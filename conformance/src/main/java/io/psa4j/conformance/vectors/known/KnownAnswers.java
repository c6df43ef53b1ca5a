package io.psa4j.conformance.vectors.known;

import static io.psa4j.conformance.vectors.Checks.check;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.psa4j.conformance.vectors.Case;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Trial;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the files of known answers and transcripts, and gives each case to its check. */
public final class KnownAnswers {
  private interface Check {
    void run(Trial trial, Fields fields) throws Exception;
  }

  private interface Parser {
    List<Fields> parse(String text);
  }

  private record Format(String files, Parser parser, Check check) {}

  private static final List<Format> FORMATS =
      List.of(
          new Format(
              "acvp-.*\\.json", text -> nested(text, "testGroups", "tests"), KnownAnswers::acvp),
          new Format("asconaead128\\.txt", KnownAnswers::blocks, SymmetricAnswers::asconAead),
          new Format("asconhash256\\.txt", KnownAnswers::blocks, DigestAnswers::asconHash),
          new Format("asconc?xof128\\.txt", KnownAnswers::blocks, DigestAnswers::asconXof),
          new Format("xchacha-.*\\.json", text -> nested(text), SymmetricAnswers::xchacha),
          new Format("ecdsa-rfc6979\\.json", text -> nested(text, "cases"), CurveAnswers::rfc6979),
          new Format(
              "ed(25519|25519ctx|448)-.*\\.json",
              text -> nested(text),
              (t, f) -> CurveAnswers.rfc8032(t, f, false)),
          new Format(
              "ed(25519|448)ph-.*\\.json",
              text -> nested(text),
              (t, f) -> CurveAnswers.rfc8032(t, f, true)),
          new Format("ecjpake-.*\\.json", text -> nested(text), PakeAnswers::jpake),
          new Format(
              "spake2plus-rfc.*\\.json", text -> nested(text, "vectors"), PakeAnswers::spake2plus),
          new Format(
              "spake2plus-matter.*\\.json", text -> nested(text, "vectors"), PakeAnswers::matter),
          new Format("hss-.*\\.json", text -> nested(text), PostQuantumAnswers::hss),
          new Format("lms-.*\\.json", text -> nested(text), PostQuantumAnswers::lms));

  /** By ACVP's algorithm and mode. */
  private static final Map<String, Check> ACVP =
      Map.ofEntries(
          Map.entry("ACVP-AES-(ECB|CBC|CFB128|OFB|CTR|XTS)", SymmetricAnswers::cipher),
          Map.entry("ACVP-AES-(CCM|GCM)", SymmetricAnswers::aead),
          Map.entry("CMAC-AES", DigestAnswers::cmac),
          Map.entry("HMAC-.*", DigestAnswers::hmac),
          Map.entry("SHA[23]?-.*", DigestAnswers::hash),
          Map.entry("SHAKE-(128|256)", DigestAnswers::shake),
          Map.entry("PBKDF", DigestAnswers::pbkdf2),
          Map.entry("kdf-components tls", DigestAnswers::tls),
          Map.entry("ECDSA keyVer", CurveAnswers::ecdsaKey),
          Map.entry("ECDSA sigVer", CurveAnswers::ecdsa),
          Map.entry("EDDSA sigVer", CurveAnswers::eddsa),
          Map.entry("KAS-ECC CDH-Component", CurveAnswers::ecdh),
          Map.entry("XECDH SSC", CurveAnswers::xdh),
          Map.entry("RSA sigVer", RsaAnswers::signature),
          Map.entry("LMS sigVer", PostQuantumAnswers::lms),
          Map.entry("ML-DSA keyGen", PostQuantumAnswers::mlDsaKey),
          Map.entry("ML-DSA sigVer", PostQuantumAnswers::mlDsa),
          Map.entry("ML-KEM keyGen", PostQuantumAnswers::mlKemKey),
          Map.entry("ML-KEM encapDecap", PostQuantumAnswers::mlKem),
          Map.entry("SLH-DSA keyGen", PostQuantumAnswers::slhDsaKey));

  private KnownAnswers() {}

  /** Returns whether a file of this name has a known format. */
  public static boolean reads(String name) {
    return formatOf(name).isPresent();
  }

  public static List<Case> read(Path file) throws IOException {
    Format format =
        formatOf(String.valueOf(file.getFileName()))
            .orElseThrow(() -> new Checks.Mismatch("no known format has files of this name"));
    List<Case> cases = new ArrayList<>();
    for (Fields fields : format.parser.parse(Files.readString(file))) {
      String label =
          Stream.of("tcId", "Count", "name", "curve")
              .filter(fields::has)
              .findFirst()
              .map(name -> " (" + name + " " + fields.text(name) + ")")
              .orElse("");
      cases.add(
          new Case("case " + (cases.size() + 1) + label, trial -> format.check.run(trial, fields)));
    }
    return cases;
  }

  private static Optional<Format> formatOf(String name) {
    return FORMATS.stream().filter(format -> name.matches(format.files)).findFirst();
  }

  private static void acvp(Trial trial, Fields fields) throws Exception {
    String kind =
        (fields.text("algorithm") + " " + (fields.has("mode") ? fields.text("mode") : "")).strip();
    ACVP.entrySet().stream()
        .filter(entry -> kind.matches(entry.getKey()))
        .findFirst()
        .orElseThrow(() -> new Checks.Mismatch("unknown ACVP algorithm " + kind))
        .getValue()
        .run(trial, fields);
  }

  /** Returns the objects that lie under the given lists of a JSON object, or of each in a list. */
  private static List<Fields> nested(String text, String... lists) {
    JsonElement root = JsonParser.parseString(text);
    List<Fields> level =
        root.isJsonArray()
            ? Fields.each(root, null)
            : List.of(new Fields(root.getAsJsonObject(), null));
    for (String list : lists) {
      level = level.stream().flatMap(group -> group.list(list).stream()).toList();
    }
    return level;
  }

  /** Parses blocks of {@code Name = value} lines. */
  private static List<Fields> blocks(String text) {
    return Pattern.compile("\\R\\s*\\R")
        .splitAsStream(text.strip())
        .map(
            block -> {
              JsonObject fields = new JsonObject();
              for (String line : block.lines().toList()) {
                String[] sides = line.split("=", 2);
                check(sides.length == 2, "'Name = value', got '" + line + "'");
                fields.addProperty(sides[0].strip(), sides[1].strip());
              }
              return new Fields(fields, null);
            })
        .toList();
  }
}
