/** CBOR within limits, and the two COSE structures that carry a token. */
@NullMarked
package io.psa4j.internal.cose;

import org.jspecify.annotations.NullMarked;
