/** Key formats: checking PSA's own, and converting between them and the JCA's. */
@NullMarked
package io.psa4j.internal.format;

import org.jspecify.annotations.NullMarked;
