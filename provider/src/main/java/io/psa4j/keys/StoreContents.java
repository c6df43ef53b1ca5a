package io.psa4j.keys;

/**
 * What a store, a file or a backup holds, for all its clients together.
 *
 * @param keys the keys in use, with or without an alias
 * @param entries the KeyStore entries
 * @param objects the objects in Internal Trusted Storage and Protected Storage
 * @param retired the keys and certificates that have retired entries
 */
public record StoreContents(long keys, long entries, long objects, long retired) {}
