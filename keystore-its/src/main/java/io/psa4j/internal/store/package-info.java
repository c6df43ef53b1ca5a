/** The sealed-store engine. {@code docs/storage-format.md} describes the bytes that it writes. */
@NullMarked
package io.psa4j.internal.store;

import org.jspecify.annotations.NullMarked;
