package javax.crypto;

public final class KEM {
  private KEM() {}

  public static final class Encapsulated {
    public Encapsulated(SecretKey key, byte[] encapsulation, byte[] parameters) {}
  }
}
