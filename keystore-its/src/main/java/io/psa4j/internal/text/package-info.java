/** Text from users: reading it as they saved it, and showing it safely. */
@NullMarked
package io.psa4j.internal.text;

import org.jspecify.annotations.NullMarked;
