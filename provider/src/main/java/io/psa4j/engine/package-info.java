/**
 * JCA engines that the JDK lacks: password-authenticated key exchange, and public-key work that is
 * done in slices. Each is found through the provider list, with {@code getInstance}.
 */
@NullMarked
package io.psa4j.engine;

import org.jspecify.annotations.NullMarked;
