package io.psa4j.internal.medium;

import java.io.IOException;
import java.nio.file.FileSystemException;
import org.jspecify.annotations.Nullable;

/** A failure for want of room. The type says so, because the system translates its messages. */
public final class NoSpaceException extends FileSystemException {
  private static final long serialVersionUID = 1L;

  public NoSpaceException(String reason) {
    super(null, null, reason);
  }

  public NoSpaceException(@Nullable String file, String reason, IOException cause) {
    super(file, null, reason);
    initCause(cause);
  }
}
