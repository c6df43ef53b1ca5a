/** PSA keys in the shapes that JCA callers expect, and JCA keys on their way in. */
@NullMarked
package io.psa4j.internal.jcakey;

import org.jspecify.annotations.NullMarked;
