/**
 * What a deployment tool does with a store: list, import, generate, restrict, undelete, destroy,
 * verify and recover. Start at {@link io.psa4j.admin.Entries} or {@link
 * io.psa4j.admin.KeyStoreFile}.
 */
@NullMarked
package io.psa4j.admin;

import org.jspecify.annotations.NullMarked;
