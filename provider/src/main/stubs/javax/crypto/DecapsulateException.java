package javax.crypto;

import java.security.GeneralSecurityException;

public class DecapsulateException extends GeneralSecurityException {
  private static final long serialVersionUID = 1L;

  public DecapsulateException(String message, Throwable cause) {}
}
