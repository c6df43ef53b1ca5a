/** The two KeyStore types. */
@NullMarked
package io.psa4j.internal.keystore;

import org.jspecify.annotations.NullMarked;
