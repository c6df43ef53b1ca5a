package io.psa4j.samples;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.crypto.PakeRole;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.engine.Pake;
import io.psa4j.engine.PakeParameterSpec;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaProvider;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.security.Security;
import javax.crypto.spec.SecretKeySpec;

/**
 * Pairs two processes over loopback with a short code, and then sends a sealed message each way.
 *
 * <p>Start one with no arguments: it is the device, and shows a port and a code. Start the other
 * with that port, and type the code. An eavesdropper cannot search for the code, and an impostor
 * gets one guess, since the device accepts one connection.
 */
public final class Pairing {
  private static final Algorithm HKDF = Algorithm.hkdf(Algorithm.SHA_256);
  private static final PsaCrypto CRYPTO = PsaCrypto.create();

  private final DataInputStream in;
  private final DataOutputStream out;

  private Pairing(Socket socket) throws IOException {
    socket.setSoTimeout(60_000);
    in = new DataInputStream(socket.getInputStream());
    out = new DataOutputStream(socket.getOutputStream());
  }

  /** Takes no arguments for the device, and the device's port for the other side. */
  public static void main(String[] arguments) throws IOException, GeneralSecurityException {
    Security.addProvider(new PsaProvider());
    InetAddress loopback = InetAddress.getLoopbackAddress();
    if (arguments.length == 0) {
      String code = Integer.toString(100_000 + new SecureRandom().nextInt(900_000));
      try (ServerSocket server = new ServerSocket(0, 1, loopback)) {
        System.out.println("port " + server.getLocalPort() + ", code " + code);
        try (Socket socket = server.accept()) {
          new Pairing(socket).talk(code, PakeRole.SERVER, PakeRole.CLIENT);
        }
      }
    } else {
      System.out.println("Type the code that the device shows:");
      String code =
          String.valueOf(new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine());
      try (Socket socket = new Socket(loopback, Integer.parseInt(arguments[0]))) {
        new Pairing(socket).talk(code.strip(), PakeRole.CLIENT, PakeRole.SERVER);
      }
    }
  }

  private void talk(String code, PakeRole self, PakeRole peer)
      throws IOException, GeneralSecurityException {
    PsaKey shared;
    try (Pake pake = Pake.getInstance("J-PAKE")) {
      pake.init(new SecretKeySpec(code.getBytes(UTF_8), "J-PAKE"), PakeParameterSpec.of(self));
      for (int round = 1; round <= 2; round++) {
        send(pake.writeRound());
        pake.readRound(receive());
      }
      shared =
          (PsaKey)
              pake.generateSecret(
                  KeyAttributes.of(KeyType.DERIVE).withUsage(KeyUsage.DERIVE).withAlgorithm(HKDF));
    }

    // Each direction has its own key, so a count of its messages serves as the nonce.
    PsaKey sending = derive(shared, self, KeyUsage.ENCRYPT);
    PsaKey receiving = derive(shared, peer, KeyUsage.DECRYPT);
    byte[] firstNonce = new byte[12];
    byte[] noHeader = {};
    byte[] greeting = ("hello from the " + self).getBytes(UTF_8);
    send(CRYPTO.aead().encrypt(sending, Algorithm.GCM, firstNonce, noHeader, greeting));
    try {
      // J-PAKE does not say whether the codes matched. The first message that opens does.
      byte[] answer =
          CRYPTO.aead().decrypt(receiving, Algorithm.GCM, firstNonce, noHeader, receive());
      System.out.println("paired: " + new String(answer, UTF_8));
    } catch (PsaException e) {
      System.out.println("not paired: the codes differ. Start again.");
      System.exit(1);
    }
  }

  private static PsaKey derive(PsaKey shared, PakeRole sender, KeyUsage usage) throws PsaException {
    try (DerivationOperation hkdf = CRYPTO.keyDerivation().setup(HKDF)) {
      hkdf.input(DerivationInput.SECRET, shared);
      hkdf.input(DerivationInput.INFO, sender.name().getBytes(UTF_8));
      return hkdf.outputKey(
          KeyAttributes.of(KeyType.AES, 128).withUsage(usage).withAlgorithm(Algorithm.GCM));
    }
  }

  private void send(byte[] message) throws IOException {
    out.writeShort(message.length);
    out.write(message);
  }

  private byte[] receive() throws IOException {
    byte[] message = new byte[in.readUnsignedShort()];
    in.readFully(message);
    return message;
  }
}
