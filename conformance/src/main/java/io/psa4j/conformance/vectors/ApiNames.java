package io.psa4j.conformance.vectors;

import io.psa4j.Lifecycle;
import io.psa4j.Status;
import io.psa4j.its.StorageFlag;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.DhFamily;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.Lifetime;
import io.psa4j.keys.SlhDsaFamily;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** The values that psa4j's public API gives to the specification's names. */
public final class ApiNames {
  private static final Map<String, Long> VALUES = new HashMap<>();

  static {
    put("PSA_ALG_", Algorithm.class, Algorithm::code);
    put("PSA_KEY_TYPE_", KeyType.class, KeyType::code);
    put("PSA_KEY_LIFETIME_", Lifetime.class, Lifetime::code);
    put("PSA_KEY_USAGE_", KeyUsage.class, KeyUsage::code);
    put("PSA_ECC_FAMILY_", EccFamily.class, EccFamily::code);
    put("PSA_DH_FAMILY_", DhFamily.class, DhFamily::code);
    put("PSA_SLH_DSA_FAMILY_", SlhDsaFamily.class, SlhDsaFamily::code);
    put("PSA_ERROR_", Status.class, Status::code);
    put("PSA_STORAGE_FLAG_", StorageFlag.class, StorageFlag::code);
    put("PSA_LIFECYCLE_", Lifecycle.class, Lifecycle::code);
    put("PSA_STORAGE_FLAG_NONE", StorageFlag.encode(Set.of()));
    put("PSA_KEY_PERSISTENCE_VOLATILE", Lifetime.VOLATILE.persistence());
    put("PSA_KEY_PERSISTENCE_DEFAULT", Lifetime.PERSISTENT.persistence());
    put("PSA_KEY_PERSISTENCE_READ_ONLY", Lifetime.READ_ONLY.persistence());
    put("PSA_KEY_LOCATION_LOCAL_STORAGE", Lifetime.PERSISTENT.location());
    put("PSA_KEY_ID_NULL", KeyAttributes.empty().id());
    put("PSA_KEY_ID_USER_MAX", KeyAttributes.MAX_USER_ID);
  }

  private ApiNames() {}

  /** Returns the value of a name such as {@code PSA_ALG_GCM}, or null if the API has none. */
  public static @Nullable Long valueOf(String name) {
    return VALUES.get(name);
  }

  private static void put(String name, long value) {
    VALUES.put(name, value);
  }

  private static <T> void put(String prefix, Class<T> type, ToIntFunction<T> code) {
    for (Field field : type.getFields()) {
      if (field.getType() == type) {
        try {
          put(prefix + field.getName(), code.applyAsInt(type.cast(field.get(null))));
        } catch (IllegalAccessException e) {
          throw new LinkageError(field + " is public", e);
        }
      }
    }
  }
}
