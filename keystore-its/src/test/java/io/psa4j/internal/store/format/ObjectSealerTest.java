package io.psa4j.internal.store.format;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.support.JdkCrypto;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.UUID;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.junit.jupiter.api.Test;

/** Opens sealed objects as the format's manual says, with another library's HKDF. */
class ObjectSealerTest {
  private static final byte[] MASTER = JdkCrypto.sha256(new byte[0]);
  private static final byte[] DATA = {10, 20, 30};
  private static final int LABEL = 38;
  private static final int BODY = LABEL + 13 + 8 + 16;

  private static byte[] seal(int owner) throws Exception {
    ObjectSealer sealer = new ObjectSealer(new UUID(1, 2), MASTER.clone());
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ObjectInfo info = new ObjectInfo(ObjectName.of(Space.ITS, owner, 5), 3, 9, 1);
    sealer.seal(info, DATA, out, sealer.startCommit(StoreKind.LIVE));
    return out.toByteArray();
  }

  private static byte[] derive(byte[] key, String purpose, byte[] context) {
    ByteBuffer info = ByteBuffer.allocate(purpose.length() + 1 + context.length);
    info.put(purpose.getBytes(US_ASCII)).put((byte) 0).put(context);
    HKDFBytesGenerator hkdf = new HKDFBytesGenerator(new SHA256Digest());
    hkdf.init(HKDFParameters.skipExtractParameters(key, info.array()));
    byte[] derived = new byte[32];
    hkdf.generateBytes(derived, 0, derived.length);
    return derived;
  }

  private static byte[] decrypt(byte[] key, byte[] context, byte[] sealed) throws Exception {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(
        Cipher.DECRYPT_MODE,
        new SecretKeySpec(key, "AES"),
        new GCMParameterSpec(128, new byte[12]));
    cipher.updateAAD(context);
    return cipher.doFinal(sealed);
  }

  private static byte[] label(byte[] sealed) throws Exception {
    return decrypt(
        derive(derive(MASTER, "psa4j labels", new byte[0]), "label", Arrays.copyOf(sealed, 32)),
        Arrays.copyOfRange(sealed, 32, LABEL),
        Arrays.copyOfRange(sealed, LABEL, BODY));
  }

  private static byte[] data(byte[] sealed, int owner) throws Exception {
    byte[] ownerKey = derive(MASTER, "psa4j owner", ByteBuffer.allocate(4).putInt(owner).array());
    return decrypt(
        derive(ownerKey, "data", Arrays.copyOf(sealed, 32)),
        label(sealed),
        Arrays.copyOfRange(sealed, BODY, sealed.length));
  }

  @Test
  void labelHoldsSpaceOwnerFlagsCapacityAndName() throws Exception {
    assertThat(label(seal(-2)))
        .asHexString()
        .isEqualTo("03" + "FFFFFFFE" + "00000001" + "00000009" + "0000000000000005");
  }

  @Test
  void dataOpensUnderItsOwnersKeyAndNoOthers() throws Exception {
    byte[] sealed = seal(7);
    assertThat(data(sealed, 7)).isEqualTo(DATA);
    assertThatThrownBy(() -> data(sealed, 8)).isInstanceOf(AEADBadTagException.class);
  }

  @Test
  void sameObjectUnderTheSameMasterKeySealsDifferentlyEachTime() throws Exception {
    assertThat(Arrays.copyOfRange(seal(7), BODY, BODY + 19))
        .isNotEqualTo(Arrays.copyOfRange(seal(7), BODY, BODY + 19));
  }
}
