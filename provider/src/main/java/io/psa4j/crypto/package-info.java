/**
 * The PSA Crypto API. Start at {@link io.psa4j.crypto.PsaCrypto}.
 *
 * <p>Every method that takes a key can fail with {@code INVALID_HANDLE} if the key is destroyed,
 * {@code NOT_PERMITTED} if its policy forbids the use, {@code INVALID_ARGUMENT} if it does not fit
 * the algorithm, and {@code NOT_SUPPORTED}. Arrays that are passed in are not kept, and arrays that
 * are returned belong to the caller.
 */
@NullMarked
package io.psa4j.crypto;

import org.jspecify.annotations.NullMarked;
