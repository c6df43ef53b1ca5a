/** The engines by which two parties come to share a secret: key agreement, KEM and PAKE. */
@NullMarked
package io.psa4j.internal.jca.agreement;

import org.jspecify.annotations.NullMarked;
