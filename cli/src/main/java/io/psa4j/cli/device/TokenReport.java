package io.psa4j.cli.device;

import io.psa4j.Lifecycle;
import io.psa4j.attestation.Bytes;
import io.psa4j.attestation.Claim;
import io.psa4j.attestation.Finding;
import io.psa4j.attestation.Profile;
import io.psa4j.attestation.RawCbor;
import io.psa4j.attestation.SoftwareComponent;
import io.psa4j.attestation.UnverifiedClaims;
import io.psa4j.cli.common.Report;
import io.psa4j.internal.operator.Words;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Prints a token's claims and the findings about it. {@link Report} escapes the token's text. */
record TokenReport(Optional<UnverifiedClaims> claims, List<Finding> findings) {
  private static final int MAX_CELL = 1_000;

  /** The verdict comes last, where a long token cannot push it off the screen. */
  void print(PrintWriter out, boolean json, Map<String, Object> flags, String verdict) {
    if (json) {
      Map<String, Object> all = new LinkedHashMap<>(new TreeMap<>(flags));
      all.put("findings", findings.stream().map(TokenReport::fields).toList());
      claims.ifPresent(present -> all.put("claims", fields(present)));
      Report.json(out, all);
      return;
    }
    if (claims.isPresent()) {
      List<List<String>> rows = new ArrayList<>();
      fields(claims.get()).forEach((name, value) -> addRows(rows, name, value));
      Report.table(out, rows);
      out.println();
    }
    Report.table(
        out,
        findings.stream()
            .map(finding -> List.of(Words.word(finding.kind()), finding.message()))
            .toList());
    out.println(verdict);
  }

  private static void addRows(List<List<String>> rows, String name, Object value) {
    if (name.equals(Claim.SOFTWARE_COMPONENTS.toString()) && value instanceof List<?> components) {
      for (int i = 0; i < components.size(); i++) {
        addRows(rows, "component " + (i + 1), components.get(i));
      }
    } else if (value instanceof Map<?, ?> map) {
      map.forEach((key, member) -> rows.add(row(name + " " + key, String.valueOf(member))));
    } else {
      rows.add(row(name, value.toString()));
    }
  }

  private static List<String> row(String name, String value) {
    return List.of(cut(name), cut(value));
  }

  private static String cut(String cell) {
    return cell.codePointCount(0, cell.length()) > MAX_CELL
        ? cell.substring(0, cell.offsetByCodePoints(0, MAX_CELL)) + "... (--json prints it whole)"
        : cell;
  }

  private static Map<String, Object> fields(Finding finding) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("kind", Words.word(finding.kind()));
    put(fields, "claim", finding.claim());
    put(fields, "profile", finding.profile().map(Profile::id));
    fields.put("message", finding.message());
    return fields;
  }

  private static Map<String, Object> fields(UnverifiedClaims claims) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put(Claim.PROFILE.toString(), claims.profile().id());
    put(fields, Claim.NONCE, claims.nonce());
    put(fields, Claim.INSTANCE_ID, claims.instanceId());
    put(fields, Claim.IMPLEMENTATION_ID, claims.implementationId());
    claims.clientId().ifPresent(id -> fields.put(Claim.CLIENT_ID.toString(), id));
    claims
        .lifecycleCode()
        .ifPresent(
            code -> {
              fields.put(
                  Claim.LIFECYCLE.toString(),
                  claims.lifecycle().map(Lifecycle::name).orElse("UNKNOWN"));
              fields.put("lifecycle-code", "0x" + HexFormat.of().toHexDigits((short) code));
            });
    put(fields, Claim.BOOT_SEED, claims.bootSeed());
    put(fields, Claim.CERTIFICATION_REFERENCE, claims.certificationReference());
    put(fields, Claim.VERIFICATION_SERVICE, claims.verificationService());
    fields.put(
        Claim.SOFTWARE_COMPONENTS.toString(),
        claims.softwareComponents().stream().map(TokenReport::fields).toList());
    fields.put("other", plain(claims.otherClaims()));
    return fields;
  }

  /** The names are those of reference values, so that an entry can be copied there. */
  private static Map<String, Object> fields(SoftwareComponent component) {
    Map<String, Object> fields = new LinkedHashMap<>();
    put(fields, "type", component.type());
    put(fields, "version", component.version());
    fields.put("measurement", component.measurement().toString());
    fields.put("signer-id", component.signerId().toString());
    put(fields, "description", component.description());
    return fields;
  }

  private static void put(Map<String, Object> fields, Object name, Optional<?> value) {
    value.ifPresent(present -> fields.put(name.toString(), present.toString()));
  }

  /** Returns a claim's value in JSON's types. */
  private static Object plain(Object value) {
    if (value instanceof Map<?, ?> map) {
      Map<String, Object> members = new LinkedHashMap<>();
      map.forEach((key, member) -> members.put(plain(key).toString(), plain(member)));
      return members;
    } else if (value instanceof List<?> list) {
      return list.stream().map(TokenReport::plain).toList();
    } else if (value instanceof RawCbor raw) {
      return "cbor:" + raw.encoding();
    }
    return value instanceof Bytes || (value instanceof Double number && !Double.isFinite(number))
        ? value.toString()
        : value;
  }
}
