package io.psa4j.attestation;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.keyfile.ByteText;
import io.psa4j.internal.keyfile.Json;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * The software that devices may run. A component is known if it has every value that some entry
 * states. An entry states a measurement, a signer id or both.
 *
 * <pre>{@code
 * {"software-components": [
 *   {"type": "BL", "measurement": "87428fc5...", "signer-id": "acbb11c7..."},
 *   {"type": "App", "signer-id": "b360caf5..."}
 * ]}
 * }</pre>
 */
public final class ReferenceValues {
  private static final String WHAT = "The file of reference values";
  private static final String LIST = "software-components";
  private static final List<String> MEMBERS =
      List.of("measurement", "signer-id", "type", "version", "description");

  private record Entry(
      Optional<Bytes> measurement,
      Optional<Bytes> signerId,
      Optional<String> type,
      Optional<String> version) {
    boolean admitsButForSigner(SoftwareComponent component) {
      return measurement.map(component.measurement()::equals).orElse(true)
          && (type.isEmpty() || type.equals(component.type()))
          && (version.isEmpty() || version.equals(component.version()));
    }
  }

  private final List<Entry> entries;

  private ReferenceValues(List<Entry> entries) {
    this.entries = entries;
  }

  /** Returns values that admit these components: their measurements with their signers. */
  public static ReferenceValues of(Collection<SoftwareComponent> components) {
    return new ReferenceValues(
        components.stream()
            .map(
                each ->
                    new Entry(
                        Optional.of(each.measurement()),
                        Optional.of(each.signerId()),
                        Optional.empty(),
                        Optional.empty()))
            .toList());
  }

  /** Reads a JSON file in UTF-8 or UTF-16. */
  public static ReferenceValues read(Path file) throws IOException, PsaException {
    try {
      return parse(Text.decode(Files.readAllBytes(file)));
    } catch (CharacterCodingException e) {
      throw invalid(WHAT + " is not UTF-8. Save it in that encoding.");
    }
  }

  /**
   * Reads JSON.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} for a mistake, a misspelt name among them
   */
  public static ReferenceValues parse(String json) throws PsaException {
    JsonObject root = Json.object(json, WHAT);
    JsonElement list = root.get(LIST);
    if (list == null || !list.isJsonArray() || root.size() != 1) {
      throw invalid(WHAT + " must have one member, the array '" + LIST + "'.");
    }
    List<Entry> entries = new ArrayList<>();
    for (JsonElement element : list.getAsJsonArray()) {
      entries.add(entry(element, "Reference value " + (entries.size() + 1)));
    }
    return new ReferenceValues(entries);
  }

  private static Entry entry(JsonElement element, String what) throws PsaException {
    if (!element.isJsonObject()) {
      throw invalid(what + " must be an object, in braces.");
    }
    JsonObject object = element.getAsJsonObject();
    for (String name : object.keySet()) {
      if (!MEMBERS.contains(name)) {
        throw invalid(
            what
                + " has the member "
                + Text.quote(name)
                + ". The members are "
                + String.join(", ", MEMBERS)
                + ".");
      }
    }
    Entry entry =
        new Entry(
            hash(object, "measurement", what),
            hash(object, "signer-id", what),
            Optional.ofNullable(Json.string(object, "type", what)),
            Optional.ofNullable(Json.string(object, "version", what)));
    if (entry.measurement().isEmpty()
        && entry.signerId().orElse(SoftwareComponent.UNSIGNED).equals(SoftwareComponent.UNSIGNED)) {
      throw invalid(
          what
              + " would admit any software. Give it a measurement, or a signer-id that is not"
              + " zeros.");
    }
    return entry;
  }

  private static Optional<Bytes> hash(JsonObject object, String name, String what)
      throws PsaException {
    String text = Json.string(object, name, what);
    if (text == null) {
      return Optional.empty();
    }
    byte[] bytes = ByteText.hex(text);
    if (bytes == null) {
      bytes = ByteText.base64(text);
    }
    if (bytes == null || !ClaimSet.isHashLength(bytes.length)) {
      throw invalid(
          what + " needs a " + name + " of 32, 48 or 64 bytes, in hexadecimal or base64.");
    }
    return Optional.of(Bytes.of(bytes));
  }

  private static PsaException invalid(String message) {
    return new PsaException(Status.INVALID_ARGUMENT, message);
  }

  /** Returns a finding for each component that is not known. */
  List<Finding> appraise(ClaimSet claims) {
    List<SoftwareComponent> components = claims.components();
    if (components.isEmpty()) {
      return List.of(
          claims.finding(
              Finding.Kind.UNKNOWN_MEASUREMENT,
              Claim.SOFTWARE_COMPONENTS,
              "The token has no measurements to compare with the reference values."));
    }
    List<Finding> findings = new ArrayList<>();
    for (int i = 0; i < components.size(); i++) {
      SoftwareComponent component = components.get(i);
      List<Entry> near =
          entries.stream().filter(entry -> entry.admitsButForSigner(component)).toList();
      if (near.stream()
          .noneMatch(entry -> entry.signerId().map(component.signerId()::equals).orElse(true))) {
        findings.add(
            claims.finding(
                near.isEmpty() ? Finding.Kind.UNKNOWN_MEASUREMENT : Finding.Kind.UNKNOWN_SIGNER,
                Claim.SOFTWARE_COMPONENTS,
                "No reference value admits component "
                    + (i + 1)
                    + component.type().map(type -> ", " + Text.quote(type) + ",").orElse("")
                    + (near.isEmpty()
                        ? " with the measurement " + component.measurement()
                        : " from the signer " + component.signerId())
                    + "."));
      }
    }
    return findings;
  }
}
