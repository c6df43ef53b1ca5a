/** How a store answers without asking its medium, and learns that it must ask again. */
@NullMarked
package io.psa4j.internal.store.cache;

import org.jspecify.annotations.NullMarked;
