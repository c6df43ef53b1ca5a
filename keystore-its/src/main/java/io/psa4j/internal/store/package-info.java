/**
 * The engine: opens a store, and runs each read and commit. Its parts are in the packages beneath.
 */
@NullMarked
package io.psa4j.internal.store;

import org.jspecify.annotations.NullMarked;
