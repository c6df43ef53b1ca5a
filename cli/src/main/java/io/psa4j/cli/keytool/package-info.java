/** The JDK's keytool with the provider loaded, and the file that stands for the live store. */
@NullMarked
package io.psa4j.cli.keytool;

import org.jspecify.annotations.NullMarked;
