package io.psa4j.internal.jca.mac;

import io.psa4j.internal.jca.common.Others;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.Mac;
import javax.crypto.MacSpi;
import org.jspecify.annotations.Nullable;

/** The MAC of a program that names no provider. Only psa4j's own keys are served here. */
final class DropInMac extends MacSpi implements Cloneable {
  private PsaMac own;
  private Others<Mac> others;
  private boolean isOwn;

  DropInMac(PsaMac own, Others.Request request) {
    this.own = own;
    this.others = new Others<>(request, Mac::getInstance, Mac::getProvider);
  }

  private @Nullable Mac other() {
    return isOwn ? null : others.engine();
  }

  @Override
  protected void engineInit(Key key, AlgorithmParameterSpec parameters)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    isOwn =
        Others.isForPsa(key)
            || !others.<InvalidKeyException, InvalidAlgorithmParameterException>take(
                other -> other.init(key, parameters));
    if (isOwn) {
      own.engineInit(key, parameters);
    }
  }

  @Override
  protected int engineGetMacLength() {
    Mac other = other();
    return other == null ? own.engineGetMacLength() : other.getMacLength();
  }

  @Override
  protected void engineUpdate(byte input) {
    engineUpdate(new byte[] {input}, 0, 1);
  }

  @Override
  protected void engineUpdate(byte[] input, int offset, int length) {
    Mac other = other();
    if (other == null) {
      own.engineUpdate(input, offset, length);
    } else {
      other.update(input, offset, length);
    }
  }

  @Override
  protected byte[] engineDoFinal() {
    Mac other = other();
    return other == null ? own.engineDoFinal() : other.doFinal();
  }

  @Override
  protected void engineReset() {
    Mac other = other();
    if (other == null) {
      own.engineReset();
    } else {
      other.reset();
    }
  }

  @Override
  public Object clone() throws CloneNotSupportedException {
    Mac other = other();
    DropInMac copy = (DropInMac) super.clone();
    copy.others = others.with(other == null ? null : (Mac) other.clone());
    copy.own = other == null ? (PsaMac) own.clone() : own.withoutKey();
    return copy;
  }
}
