/**
 * What the {@code psa} command needs beyond the API: its words, and the steps that overrule a
 * store's checks, which a person must agree to.
 */
@NullMarked
package io.psa4j.internal.operator;

import org.jspecify.annotations.NullMarked;
