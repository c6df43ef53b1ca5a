/** What is done, when asked, to a store that its checks refuse. */
@NullMarked
package io.psa4j.internal.store.repair;

import org.jspecify.annotations.NullMarked;
