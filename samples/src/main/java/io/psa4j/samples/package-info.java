/** Each use of psa4j in one short file. They take the store password from {@code PSA_PASSWORD}. */
@NullMarked
package io.psa4j.samples;

import org.jspecify.annotations.NullMarked;
