/** What a driver does, and the choice among drivers. Drivers compute; they check no policy. */
@NullMarked
package io.psa4j.internal.driver;

import org.jspecify.annotations.NullMarked;
