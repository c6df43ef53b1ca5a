/** A log as it is replayed: its index, its head, and what is to be erased from it. */
@NullMarked
package io.psa4j.internal.store.log;

import org.jspecify.annotations.NullMarked;
