/** The bytes of a sealed file, which {@code docs/storage-format.md} describes. */
@NullMarked
package io.psa4j.internal.store.format;

import org.jspecify.annotations.NullMarked;
