/** A root key in a PKCS#11 token. */
@NullMarked
package io.psa4j.internal.backend.pkcs11;

import org.jspecify.annotations.NullMarked;
