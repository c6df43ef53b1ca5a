/** {@code Mac}. */
@NullMarked
package io.psa4j.internal.jca.mac;

import org.jspecify.annotations.NullMarked;
