/** The KeyStore types {@code PSA} and {@code PSA-ITS}. */
@NullMarked
package io.psa4j.internal.jca.keystore;

import org.jspecify.annotations.NullMarked;
