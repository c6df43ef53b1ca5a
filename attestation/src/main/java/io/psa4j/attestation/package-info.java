/**
 * PSA attestation tokens: RFC 9783 and the two profiles before it. A {@link
 * io.psa4j.attestation.TokenVerifier} checks a device's, and an {@link
 * io.psa4j.attestation.Attester} issues a store's.
 */
@NullMarked
package io.psa4j.attestation;

import org.jspecify.annotations.NullMarked;
