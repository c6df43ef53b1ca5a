package io.psa4j.internal.store.object;

import org.jspecify.annotations.Nullable;

/** The name spaces of a store. Each API names its own, so none can reach another's objects. */
public enum Space {
  /** The store's own state, such as its lifecycle. */
  SYSTEM(1),
  AUDIT(2),
  /** Applications' objects in Internal Trusted Storage, by uid. */
  ITS(3),
  /** Key records, by key id. */
  KEY(4),
  /** KeyStore entries, by alias. */
  ALIAS(5),
  /** Applications' objects in Protected Storage, by uid. */
  PROTECTED(6),
  /**
   * Deleted and replaced KeyStore entries, until they expire. They are stored as system objects
   * that have an owner, which the first release carries along unread.
   */
  RETIRED(1);

  private final int code;

  Space(int code) {
    this.code = code;
  }

  public int code() {
    return code;
  }

  /** Returns whether it holds what users store, which the lifecycle guards. */
  public boolean holdsUserData() {
    return this != SYSTEM && this != AUDIT;
  }

  /** Returns whether quotas count it. */
  public boolean isCounted() {
    return holdsUserData() && this != RETIRED;
  }

  public static @Nullable Space of(int code, int owner) {
    if (code == RETIRED.code && owner != ObjectName.NO_OWNER) {
      return RETIRED;
    }
    for (Space space : values()) {
      if (space.code == code) {
        return space;
      }
    }
    return null;
  }
}
