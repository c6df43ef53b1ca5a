/** When retired objects expire, by a clock that is not simply believed. */
@NullMarked
package io.psa4j.internal.store.retention;

import org.jspecify.annotations.NullMarked;
