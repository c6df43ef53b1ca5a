package io.psa4j.attestation;

import static java.util.Objects.requireNonNull;

import com.upokecenter.cbor.CBORObject;
import com.upokecenter.cbor.CBORType;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.cose.Cbor;
import io.psa4j.internal.text.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A token's payload, held to its profile's rules. A claim that breaks them has no value here. */
final class ClaimSet {
  /** With which the oldest profile says that it has no software components. */
  static final long NO_MEASUREMENTS = -75007;

  static final long TYPE = 1;
  static final long MEASUREMENT = 2;
  static final long VERSION = 4;
  static final long SIGNER_ID = 5;
  static final long DESCRIPTION = 6;

  private static final Pattern CERTIFICATION = Pattern.compile("[0-9]{13}(-[0-9]{5})?");
  private static final int EAN_LENGTH = 13;

  final Profile profile;
  final Map<Object, Object> others;
  final List<Finding> findings = new ArrayList<>();
  private final Map<Claim, Object> valid = new EnumMap<>(Claim.class);

  private ClaimSet(Map<Object, Object> claims) {
    profile = profileOf(claims);
    List<Map.Entry<Object, Object>> rest = new ArrayList<>(claims.entrySet());
    boolean unmeasured =
        profile == Profile.PSA_IOT_1 && rest.remove(Map.<Object, Object>entry(NO_MEASUREMENTS, 1L));
    for (Claim claim : Claim.values()) {
      Object label = claim.label(profile);
      Object value = claims.get(label);
      rest.removeIf(entry -> entry.getKey().equals(label));
      boolean excused = unmeasured && claim == Claim.SOFTWARE_COMPONENTS;
      String problem;
      if (value == null) {
        problem = claim.isMandatory(profile) && !excused ? "is missing" : null;
      } else {
        problem =
            excused
                ? "must not stand beside the claim that nothing was measured"
                : problem(claim, value);
      }
      if (problem != null) {
        findings.add(
            finding(
                Finding.Kind.INVALID_CLAIM,
                claim,
                "The claim " + claim + " (" + claim.label(profile) + ") " + problem + "."));
      } else if (value != null) {
        valid.put(claim, value);
      }
    }
    others = ListedMap.of(rest);
  }

  /** Fails with {@code INVALID_ARGUMENT} unless the payload is a map. */
  static ClaimSet parse(byte[] payload) throws PsaException {
    CBORObject claims = Cbor.decode(payload, "The token's payload");
    if (!Cbor.is(claims, CBORType.Map)) {
      throw Cbor.malformed("The token's payload is not a map of claims");
    }
    return new ClaimSet(Values.map(claims));
  }

  /** Where the profile claim does not say, the labels do, so that the rest can still be checked. */
  private static Profile profileOf(Map<Object, Object> claims) {
    Object named = claims.get(Claim.PROFILE.label(Profile.RFC_9783));
    if (named == null
        && Arrays.stream(Claim.values())
            .anyMatch(claim -> claims.containsKey(claim.label(Profile.PSA_IOT_1)))) {
      return Profile.PSA_IOT_1;
    }
    boolean draft =
        Profile.PSA_2_0_0.id().equals(named)
            || (!Profile.RFC_9783.id().equals(named)
                && claims.containsKey(Claim.BOOT_SEED.label(Profile.PSA_2_0_0)));
    return draft ? Profile.PSA_2_0_0 : Profile.RFC_9783;
  }

  private @Nullable String problem(Claim claim, Object value) {
    boolean old = profile == Profile.PSA_IOT_1;
    return switch (claim) {
      case PROFILE ->
          unless(
              profile.id().equals(value),
              "'"
                  + profile.id()
                  + "'"
                  + (value instanceof String text ? ", not " + Text.quote(text) : ""));
      case NONCE -> unless(isHash(value), "32, 48 or 64 bytes");
      case INSTANCE_ID ->
          unless(
              value instanceof Bytes id && id.length() == 33 && id.toByteArray()[0] == 1,
              "33 bytes that start with 1");
      case IMPLEMENTATION_ID -> unless(isBytes(value, 32, 32), "32 bytes");
      case CLIENT_ID ->
          unless(
              value instanceof Long id && id != 0 && id == id.intValue(),
              "a 32-bit integer other than 0");
      case LIFECYCLE ->
          unless(
              value instanceof Long state && state >= 0 && state < 0x7000 && (state & 0x0f00) == 0,
              "one of the states from 0x0000 to 0x6000, plus at most 0xff");
      case BOOT_SEED ->
          unless(isBytes(value, old ? 32 : 8, 32), old ? "32 bytes" : "8 to 32 bytes");
      // TF-M sends the longer form in the oldest profile too.
      case CERTIFICATION_REFERENCE ->
          unless(
              value instanceof String text
                  && CERTIFICATION.matcher(text).matches()
                  && (old || text.length() > EAN_LENGTH),
              old
                  ? "13 digits, with or without a dash and 5 more"
                  : "13 digits, a dash and 5 digits");
      case VERIFICATION_SERVICE ->
          unless(value instanceof String text && !text.isEmpty(), "text that is not empty");
      case SOFTWARE_COMPONENTS -> componentsProblem(value);
    };
  }

  private static @Nullable String componentsProblem(Object value) {
    if (!(value instanceof List<?> components) || components.isEmpty()) {
      return "must be an array of one or more components";
    }
    for (int i = 0; i < components.size(); i++) {
      String needed = null;
      if (!(components.get(i) instanceof Map<?, ?> component)) {
        needed = "a map";
      } else if (!isHash(component.get(MEASUREMENT))) {
        needed = "a measurement of 32, 48 or 64 bytes";
      } else if (!isHash(component.get(SIGNER_ID))) {
        needed = "a signer id of 32, 48 or 64 bytes";
      } else if (!Stream.of(TYPE, VERSION, DESCRIPTION)
          .filter(component::containsKey)
          .allMatch(label -> component.get(label) instanceof String)) {
        needed = "text for the type, version and description";
      }
      if (needed != null) {
        return "needs " + needed + " in component " + (i + 1);
      }
    }
    return null;
  }

  private static @Nullable String unless(boolean holds, String expected) {
    return holds ? null : "must be " + expected;
  }

  static boolean isHashLength(int length) {
    return length == 32 || length == 48 || length == 64;
  }

  private static boolean isHash(@Nullable Object value) {
    return value instanceof Bytes bytes && isHashLength(bytes.length());
  }

  private static boolean isBytes(Object value, int least, int most) {
    return value instanceof Bytes bytes && bytes.length() >= least && bytes.length() <= most;
  }

  Finding finding(Finding.Kind kind, @Nullable Claim claim, String message) {
    return new Finding(kind, Optional.ofNullable(claim), Optional.of(profile), message);
  }

  Optional<Bytes> bytes(Claim claim) {
    return Optional.ofNullable((Bytes) valid.get(claim));
  }

  Optional<String> text(Claim claim) {
    return Optional.ofNullable((String) valid.get(claim));
  }

  OptionalInt number(Claim claim) {
    return valid.get(claim) instanceof Long number
        ? OptionalInt.of(number.intValue())
        : OptionalInt.empty();
  }

  Optional<Lifecycle> lifecycle() {
    int major = number(Claim.LIFECYCLE).orElse(0) & 0xff00;
    return Arrays.stream(Lifecycle.values()).filter(state -> state.code() == major).findFirst();
  }

  List<SoftwareComponent> components() {
    List<SoftwareComponent> components = new ArrayList<>();
    for (Object each : (List<?>) valid.getOrDefault(Claim.SOFTWARE_COMPONENTS, List.of())) {
      Map<?, ?> component = (Map<?, ?>) each;
      components.add(
          new SoftwareComponent(
              (Bytes) requireNonNull(component.get(MEASUREMENT)),
              (Bytes) requireNonNull(component.get(SIGNER_ID)),
              Optional.ofNullable((String) component.get(TYPE)),
              Optional.ofNullable((String) component.get(VERSION)),
              Optional.ofNullable((String) component.get(DESCRIPTION))));
    }
    return List.copyOf(components);
  }
}
