/** The root keys that need no device: a password, a key file and a random key. */
@NullMarked
package io.psa4j.internal.root;

import org.jspecify.annotations.NullMarked;
