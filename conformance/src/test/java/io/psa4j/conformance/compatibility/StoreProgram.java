package io.psa4j.conformance.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.its.SecureStorage;
import io.psa4j.its.StorageFlag;
import io.psa4j.its.StorageInfo;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaProvider;
import io.psa4j.provider.spec.PsaAttributes;
import io.psa4j.ps.ProtectedStorage;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.Security;
import java.security.Signature;
import java.security.cert.Certificate;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import javax.crypto.Cipher;
import javax.crypto.KeyGenerator;
import javax.crypto.Mac;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.PBEKeySpec;

/**
 * A user's program, which runs with either build. It is compiled alone against each release, so it
 * uses nothing but the JDK and the API of the oldest.
 *
 * <p>Its argument is {@code NONE}, a placeholder or a file of the type PSA. Each line of its input
 * is a request. The answer is any number of lines {@code NAME=VALUE}, and then {@link #DONE}, or
 * {@link #FAILED} and the reason.
 */
public final class StoreProgram {
  static final String DONE = "done";
  static final String FAILED = "failed ";
  static final String SOURCE_PASSWORD = "source-password";

  private static final byte[] MESSAGE = {1, 2, 3};
  private static final Algorithm HMAC = Algorithm.hmac(Algorithm.SHA_256);
  private static final int KEY_ID = 42;
  private static final int OTHER_CLIENT = 7;
  private static final int LAST_UID = 4;

  private final Provider provider = new PsaProvider();
  private final String place;
  private char[] password = System.getenv("PSA_PASSWORD").toCharArray();
  private KeyStore keys;
  private PsaStore store;
  private Key held;

  private StoreProgram(String place) {
    this.place = place;
    Security.addProvider(provider);
  }

  public static void main(String[] arguments) throws IOException {
    StoreProgram program = new StoreProgram(arguments[0]);
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String request; (request = requests.readLine()) != null; ) {
      try {
        program.run(request.split("\t", -1));
        System.out.println(DONE);
      } catch (IOException | GeneralSecurityException | RuntimeException e) {
        e.printStackTrace();
        System.out.println(FAILED + reason(e));
      }
    }
  }

  private static String reason(Exception e) {
    for (Throwable cause = e; cause != null; cause = cause.getCause()) {
      if (cause instanceof PsaException psa) {
        return psa.fault().map(Enum::name).orElse(psa.status().name());
      }
    }
    return e.getClass().getName();
  }

  private void run(String[] words) throws IOException, GeneralSecurityException {
    switch (words[0]) {
      case "fill" -> fill(new File(words[1]));
      case "describe" -> describe();
      case "history" -> history();
      case "add" -> {
        keys().setKeyEntry(words[1], generate("HmacSHA256"), null, null);
        save();
        say(words[1], entry(words[1]));
      }
      case "rename" -> {
        Key key = keys().getKey(words[1], null);
        keys().setKeyEntry(words[2], key, null, keys().getCertificateChain(words[1]));
        keys().deleteEntry(words[1]);
        save();
      }
      case "delete" -> {
        keys().deleteEntry(words[1]);
        save();
      }
      case "overwrite" -> overwrite(Integer.parseInt(words[1]));
      case "password" -> {
        keys();
        if (isLive()) {
          store().changePassword(words[1].toCharArray());
        }
        password = words[1].toCharArray();
        save();
      }
      case "rekey" -> store().rekey(words[1], words[2].toCharArray());
      case "hold" -> held = keys().getKey(words[1], null);
      case "use" -> say("mac", mac(held));
      default -> throw new IllegalArgumentException(words[0]);
    }
  }

  private KeyStore keys() throws IOException, GeneralSecurityException {
    if (keys == null && new File(place).exists()) {
      keys = KeyStore.getInstance(new File(place), password);
    } else if (keys == null) {
      KeyStore opened = KeyStore.getInstance(place.equals("NONE") ? "PSA-ITS" : "PSA", provider);
      opened.load(null, password);
      keys = opened;
    }
    return keys;
  }

  private PsaStore store() throws PsaException {
    if (store == null) {
      store = PsaStore.open(Settings.defaults(), password);
    }
    return store;
  }

  private boolean isLive() throws IOException, GeneralSecurityException {
    return keys().getType().equals("PSA-ITS");
  }

  private void save() throws IOException, GeneralSecurityException {
    if (!isLive()) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      keys.store(bytes, password);
      Files.write(Path.of(place), bytes.toByteArray());
    }
  }

  /** Stores one of each kind of thing, with the key pairs of a PKCS12 file. */
  private void fill(File pkcs12) throws IOException, GeneralSecurityException {
    KeyStore source = KeyStore.getInstance(pkcs12, SOURCE_PASSWORD.toCharArray());
    for (String alias : Collections.list(source.aliases())) {
      PrivateKey key = (PrivateKey) source.getKey(alias, SOURCE_PASSWORD.toCharArray());
      Set<KeyStore.Entry.Attribute> policy =
          alias.equals("rsa")
              ? Set.of(
                  new PsaAttributes(
                      KeyAttributes.empty()
                          .withUsage(KeyUsage.SIGN_MESSAGE)
                          .withAlgorithm(Algorithm.rsaPkcs1v15Sign(Algorithm.SHA_256))
                          .withSecondAlgorithm(Algorithm.rsaPss(Algorithm.SHA_384))))
              : Set.of();
      Certificate[] chain = source.getCertificateChain(alias);
      keys().setEntry(alias, new KeyStore.PrivateKeyEntry(key, chain, policy), null);
    }
    keys.setCertificateEntry("trusted", source.getCertificate("rsa"));
    keys.setKeyEntry("aes", generate("AES"), null, null);
    keys.setKeyEntry("hmac", generate("HmacSHA256"), null, null);
    Key phrase =
        SecretKeyFactory.getInstance("PBE", "SunJCE")
            .generateSecret(new PBEKeySpec("a stored password".toCharArray()));
    keys.setKeyEntry("phrase", phrase, null, null);
    save();
    if (isLive()) {
      PsaCrypto.of(store())
          .generateKey(
              KeyAttributes.of(KeyType.HMAC, 256)
                  .withUsage(KeyUsage.SIGN_MESSAGE)
                  .withAlgorithm(HMAC)
                  .withId(KEY_ID));
      InternalTrustedStorage.of(store.forClient(OTHER_CLIENT)).set(1, random(10));
      try (ProtectedStorage outer = ProtectedStorage.open(store)) {
        for (SecureStorage storage : List.of(InternalTrustedStorage.of(store), outer)) {
          storage.set(1, random(10_000));
          storage.set(2, random(20), Set.of(StorageFlag.WRITE_ONCE));
          storage.set(3, new byte[0]);
        }
        outer.create(LAST_UID, 100, Set.of());
        outer.setExtended(LAST_UID, 0, random(30));
      }
    }
  }

  /** Replaces uid 1 of both storages some times, and describes what is there in the end. */
  private void overwrite(int times) throws GeneralSecurityException {
    SecureStorage inner = InternalTrustedStorage.of(store());
    try (ProtectedStorage outer = ProtectedStorage.open(store)) {
      for (int i = 0; i < times; i++) {
        inner.set(1, random(40_000));
        outer.set(1, random(40_000));
      }
      objects("its", inner);
      objects("ps", outer);
    }
  }

  /** Describes everything, so that equal words mean the same key, policy, chain or bytes. */
  private void describe() throws IOException, GeneralSecurityException {
    for (String alias : Collections.list(keys().aliases())) {
      say(alias, entry(alias));
    }
    if (isLive()) {
      PsaCrypto crypto = PsaCrypto.of(store());
      PsaKey key = crypto.key(KEY_ID);
      say("key " + KEY_ID, policy(key) + " " + digest(crypto.mac().compute(key, HMAC, MESSAGE)));
      say("lifecycle", store.lifecycle().name());
      objects("its", InternalTrustedStorage.of(store));
      objects("other client's its", InternalTrustedStorage.of(store.forClient(OTHER_CLIENT)));
      try (ProtectedStorage outer = ProtectedStorage.open(store)) {
        objects("ps", outer);
      }
    }
  }

  /** Says when each entry was made and with which key id, and what the audit log holds. */
  private void history() throws IOException, GeneralSecurityException {
    for (String alias : Collections.list(keys().aliases())) {
      int id = keys.getKey(alias, null) instanceof PsaKey key ? key.attributes().id() : 0;
      say(alias, keys.getCreationDate(alias).toInstant() + " " + id);
    }
    List<AuditEvent> events = isLive() ? store().auditLog() : List.of();
    for (int i = 0; i < events.size(); i++) {
      AuditEvent event = events.get(i);
      say(
          "event " + i,
          event.time() + " " + event.type().name() + " " + event.clientId() + " " + event.detail());
    }
  }

  private String entry(String alias) throws GeneralSecurityException {
    if (keys.isCertificateEntry(alias)) {
      return "trusted " + digest(keys.getCertificate(alias).getEncoded());
    }
    Key key = keys.getKey(alias, null);
    String proof =
        switch (key.getAlgorithm()) {
          case "RSA" -> signs(alias, key, "SHA256withRSA");
          case "EC" -> signs(alias, key, "SHA256withECDSA");
          case "EdDSA", "Ed25519" -> signs(alias, key, "Ed25519");
          case "HmacSHA256" -> mac(key);
          case "AES" -> {
            Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding", provider);
            cipher.init(Cipher.ENCRYPT_MODE, key, new GCMParameterSpec(128, new byte[12]));
            yield digest(cipher.doFinal(MESSAGE));
          }
          default -> digest(key.getEncoded());
        };
    return key.getAlgorithm() + " " + (key instanceof PsaKey psa ? policy(psa) : "") + " " + proof;
  }

  /** Returns the digests of the chain, once the JDK has verified a signature with its first key. */
  private String signs(String alias, Key key, String algorithm) throws GeneralSecurityException {
    Signature signer = Signature.getInstance(algorithm, provider);
    signer.initSign((PrivateKey) key);
    signer.update(MESSAGE);
    Signature verifier = Signature.getInstance(algorithm);
    verifier.initVerify(keys.getCertificate(alias).getPublicKey());
    verifier.update(MESSAGE);
    if (!verifier.verify(signer.sign())) {
      throw new GeneralSecurityException(alias + " is not the key of its certificate");
    }
    StringBuilder chain = new StringBuilder("chain");
    for (Certificate certificate : keys.getCertificateChain(alias)) {
      chain.append(' ').append(digest(certificate.getEncoded()));
    }
    return chain.toString();
  }

  private String mac(Key key) throws GeneralSecurityException {
    Mac mac = Mac.getInstance("HmacSHA256", provider);
    mac.init(key);
    return digest(mac.doFinal(MESSAGE));
  }

  private static String policy(PsaKey key) {
    KeyAttributes attributes = key.attributes();
    return "%x %d %x %s %x %x"
        .formatted(
            attributes.type().code(),
            attributes.bits(),
            attributes.lifetime().code(),
            names(attributes.usage()),
            attributes.algorithm().code(),
            attributes.secondAlgorithm().code());
  }

  private static void objects(String name, SecureStorage storage) throws GeneralSecurityException {
    for (int uid = 1; uid <= LAST_UID; uid++) {
      try {
        StorageInfo info = storage.info(uid);
        say(
            name + " " + uid,
            "%d of %d %s %s"
                .formatted(
                    info.size(), info.capacity(), names(info.flags()), digest(storage.get(uid))));
      } catch (PsaException e) {
        if (e.status() != Status.DOES_NOT_EXIST) {
          throw e;
        }
      }
    }
  }

  private static Set<String> names(Set<? extends Enum<?>> values) {
    return new TreeSet<>(values.stream().map(value -> value.name()).toList());
  }

  private static Key generate(String algorithm) throws GeneralSecurityException {
    return KeyGenerator.getInstance(algorithm, "SunJCE").generateKey();
  }

  private static byte[] random(int length) throws PsaException {
    return PsaCrypto.create().generateRandom(length);
  }

  private static String digest(byte[] bytes) throws GeneralSecurityException {
    return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes), 0, 16);
  }

  private static void say(String name, String value) {
    System.out.println(name + "=" + value);
  }
}
