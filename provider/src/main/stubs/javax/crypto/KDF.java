package javax.crypto;

import java.security.InvalidAlgorithmParameterException;
import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.security.spec.AlgorithmParameterSpec;

public final class KDF {
  private KDF() {}

  public static native KDF getInstance(String algorithm, Provider provider)
      throws NoSuchAlgorithmException;

  public static native KDF getInstance(String algorithm) throws NoSuchAlgorithmException;

  public native SecretKey deriveKey(String algorithm, AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException, NoSuchAlgorithmException;

  public native byte[] deriveData(AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException;
}
