/** The one reader of key files: PEM, DER, PKCS12, PKCS#7, JKS, JCEKS and JWK. */
@NullMarked
package io.psa4j.internal.keyfile;

import org.jspecify.annotations.NullMarked;
