package io.psa4j.internal.keyfile;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.Strictness;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.text.Text;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads strict JSON. */
public final class Json {
  private static final Pattern PLACE = Pattern.compile("line \\d+ column \\d+");

  private Json() {}

  /** Returns the object in a text. A message says where a fault is, and quotes nothing. */
  public static JsonObject object(String text, String what) throws PsaException {
    JsonElement root;
    try {
      root =
          new GsonBuilder()
              .setStrictness(Strictness.STRICT)
              .create()
              .fromJson(Text.strip(text), JsonElement.class);
    } catch (JsonParseException e) {
      Matcher place = PLACE.matcher(String.valueOf(e.getMessage()));
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          what
              + " is not valid JSON"
              + (place.find() ? ", at " + place.group() : "")
              + ". Check its quotes, commas and brackets, and remove any comments.");
    }
    if (root == null || !root.isJsonObject()) {
      throw new PsaException(Status.INVALID_ARGUMENT, what + " must be a JSON object, in braces.");
    }
    return root.getAsJsonObject();
  }

  /** Returns a member that is a string, or null if there is none. */
  public static @Nullable String string(JsonObject object, String name, String what)
      throws PsaException {
    JsonElement member = object.get(name);
    if (member == null) {
      return null;
    }
    if (!member.isJsonPrimitive() || !member.getAsJsonPrimitive().isString()) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          what + " has a '" + name + "' that is not a string. Put it in quotes.");
    }
    return member.getAsString();
  }
}
