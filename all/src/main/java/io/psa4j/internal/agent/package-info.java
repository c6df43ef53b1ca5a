/** The entry point of {@code -javaagent:psa4j-all.jar}. */
@NullMarked
package io.psa4j.internal.agent;

import org.jspecify.annotations.NullMarked;
