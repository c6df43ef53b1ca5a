package io.psa4j.attestation;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.upokecenter.cbor.CBORObject;
import com.upokecenter.cbor.CBORType;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.cose.Cbor;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Converts between CBOR and immutable Java values. */
final class Values {
  private Values() {}

  /** Takes an item that {@link Cbor} has found shallow enough. */
  static Object fromCbor(CBORObject item) {
    return switch (item.isTagged() ? CBORType.SimpleValue : item.getType()) {
      case Integer -> item.CanValueFitInInt64() ? (Object) item.AsInt64Value() : raw(item);
      case FloatingPoint -> item.AsDoubleValue();
      case Boolean -> item.isTrue();
      case TextString -> item.AsString();
      case ByteString -> Bytes.of(item.GetByteString());
      case Array -> item.getValues().stream().map(Values::fromCbor).toList();
      case Map -> map(item);
      default -> raw(item);
    };
  }

  static Map<Object, Object> map(CBORObject item) {
    return ListedMap.of(
        item.getEntries().stream()
            .map(entry -> Map.entry(fromCbor(entry.getKey()), fromCbor(entry.getValue())))
            .toList());
  }

  private static RawCbor raw(CBORObject item) {
    return new RawCbor(Bytes.of(item.EncodeToBytes()));
  }

  static CBORObject toCbor(@Nullable Object value, int levels) throws PsaException {
    if (value instanceof Long
        || value instanceof Integer
        || value instanceof Double
        || value instanceof Boolean
        || value instanceof byte[]) {
      return CBORObject.FromObject(value);
    } else if (value instanceof String text && UTF_8.newEncoder().canEncode(text)) {
      return CBORObject.FromObject(text);
    } else if (value instanceof Bytes bytes) {
      return CBORObject.FromObject(bytes.toByteArray());
    } else if (value instanceof RawCbor raw) {
      return Cbor.decode(raw.encoding().toByteArray(), "The claim");
    } else if (value instanceof List<?> list && levels > 0) {
      CBORObject array = CBORObject.NewArray();
      for (Object element : list) {
        array.Add(toCbor(element, levels - 1));
      }
      return array;
    } else if (value instanceof Map<?, ?> map && levels > 0) {
      CBORObject object = CBORObject.NewMap();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        object.set(toCbor(entry.getKey(), levels - 1), toCbor(entry.getValue(), levels - 1));
      }
      return object;
    }
    throw new PsaException(
        Status.INVALID_ARGUMENT,
        "A claim must be a Long, Integer, Double, Boolean, well-formed String, byte[], Bytes or"
            + " RawCbor, or lists and maps of them less than "
            + Cbor.MAX_DEPTH
            + " levels deep.");
  }
}
