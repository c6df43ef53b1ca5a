/** The sealed single-file container behind the {@code PSA} KeyStore type. */
@NullMarked
package io.psa4j.internal.file;

import org.jspecify.annotations.NullMarked;
