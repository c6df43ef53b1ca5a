/** Keys and entries as a sealed store holds them, in use and retired. */
@NullMarked
package io.psa4j.internal.keyring;

import org.jspecify.annotations.NullMarked;
