package io.psa4j.internal.medium;

import java.nio.file.FileSystemException;
import java.nio.file.Path;

/** A file operation that psa4j itself refuses. Its message ends with the next step. */
public final class RefusedFileOperation extends FileSystemException {
  private static final long serialVersionUID = 1L;

  private final String problem;
  private final String nextStep;

  public RefusedFileOperation(Path path, String problem, String nextStep) {
    super(path.toString(), null, problem + ". " + nextStep);
    this.problem = path + ": " + problem;
    this.nextStep = nextStep;
  }

  String problem() {
    return problem;
  }

  String nextStep() {
    return nextStep;
  }
}
