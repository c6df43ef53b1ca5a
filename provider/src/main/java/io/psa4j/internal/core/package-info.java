/** Keys under policy: the one path to key material, and keys and aliases in a store. */
@NullMarked
package io.psa4j.internal.core;

import org.jspecify.annotations.NullMarked;
