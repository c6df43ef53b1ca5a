package io.psa4j.internal.store;

import io.psa4j.internal.store.format.StoreName;
import io.psa4j.spi.Medium;

/** The parts of an open store that its readers and writers share. */
record StoreParts(
    StoreName storeName, Medium medium, boolean isAtomic, Anchoring anchoring, Follower follower) {}
