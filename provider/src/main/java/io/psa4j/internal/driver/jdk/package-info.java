/** The driver over the JDK's own providers, which use the processor's instructions. */
@NullMarked
package io.psa4j.internal.driver.jdk;

import org.jspecify.annotations.NullMarked;
