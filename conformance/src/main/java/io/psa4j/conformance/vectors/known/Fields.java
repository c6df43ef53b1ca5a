package io.psa4j.conformance.vectors.known;

import static io.psa4j.Status.INVALID_SIGNATURE;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.hex;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.check;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.psa4j.conformance.vectors.ApiNames;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.keys.Algorithm;
import java.math.BigInteger;
import java.util.List;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** The fields of a case, and behind them those of each group that it is in. */
record Fields(JsonObject own, @Nullable Fields outer) {
  private @Nullable JsonElement find(String name) {
    return own.has(name) || outer == null ? own.get(name) : outer.find(name);
  }

  private JsonElement get(String name) {
    JsonElement value = find(name);
    if (value == null) {
      throw new Checks.Mismatch("the field '" + name + "' is missing");
    }
    return value;
  }

  boolean has(String name) {
    return find(name) != null;
  }

  String text(String name) {
    return get(name).getAsString();
  }

  boolean is(String name, String value) {
    return has(name) && text(name).equals(value);
  }

  byte[] bytes(String name) {
    return hex(text(name));
  }

  byte[] bytesOrEmpty(String name) {
    return has(name) ? bytes(name) : EMPTY;
  }

  /** Returns a hexadecimal number in a field of a length, or in more bytes if it needs them. */
  byte[] number(String name, int length) {
    BigInteger number = new BigInteger(text(name), 16);
    return BigIntegers.asUnsignedByteArray(Math.max(length, (number.bitLength() + 7) / 8), number);
  }

  int integer(String name) {
    return get(name).getAsInt();
  }

  /** Returns in bytes a length that is stated in bits. */
  int length(String name) {
    if (integer(name) % 8 != 0) {
      throw Rule.NOT_IN_PSA.skip();
    }
    return integer(name) / 8;
  }

  /** Returns whether the input is one to accept. */
  boolean valid() {
    String name = has("valid") ? "valid" : "testPassed";
    check(!has(name) || is(name, "true") || is(name, "false"), "true or false in '" + name + "'");
    return !is(name, "false");
  }

  /** Returns the status with which the input's signature or tag is checked. */
  int verdict() {
    return valid() ? SUCCESS : INVALID_SIGNATURE.code();
  }

  /** Returns the hash that a field names, in NIST's spelling or an RFC's. */
  Algorithm hash(String name) {
    return hashNamed(text(name));
  }

  static Algorithm hashNamed(String name) {
    String psa =
        switch (name) {
          case "SHAKE-128" -> "SHAKE128_256";
          case "SHAKE-256" -> "SHAKE256_512";
          default ->
              name.replaceFirst("^SHA(2-|(?=\\d{3}$))", "SHA-").replace('-', '_').replace('/', '_');
        };
    Long code = ApiNames.valueOf("PSA_ALG_" + psa);
    if (code == null) {
      throw new Checks.Mismatch("unknown hash " + name);
    }
    return Algorithm.fromCode(code.intValue());
  }

  Fields object(String name) {
    return new Fields(get(name).getAsJsonObject(), this);
  }

  List<Fields> list(String name) {
    return each(get(name), this);
  }

  static List<Fields> each(JsonElement array, @Nullable Fields outer) {
    return array.getAsJsonArray().asList().stream()
        .map(item -> new Fields(item.getAsJsonObject(), outer))
        .toList();
  }
}
