/** The driver over Bouncy Castle's lightweight API, which covers what the JDK lacks. */
@NullMarked
package io.psa4j.internal.driver.bc;

import org.jspecify.annotations.NullMarked;
