package io.psa4j.conformance;

import java.security.Security;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSession;

/** A program that knows nothing of psa4j, and uses the JVM's default context. */
final class TlsWithoutCode {
  private TlsWithoutCode() {}

  public static void main(String[] arguments) throws Exception {
    SSLContext context = SSLContext.getDefault();
    switch (arguments[0]) {
      case "both" -> {
        System.out.println("first provider " + Security.getProviders()[0].getName());
        System.out.println(Loopback.authenticateBothSides(context, "TLSv1.2"));
        System.out.println(Loopback.authenticateBothSides(context, "TLSv1.3"));
      }
      case "call" -> {
        SSLSession session = Loopback.call(context, Integer.parseInt(arguments[1]), arguments[2]);
        System.out.println(session.getCipherSuite() + " server " + session.getPeerPrincipal());
      }
      default -> {
        try (SSLServerSocket server = Loopback.listen(context)) {
          System.out.println(server.getLocalPort() + " is the port");
          for (int calls = Integer.parseInt(arguments[1]); calls > 0; calls--) {
            Loopback.answer(server);
          }
        }
      }
    }
  }
}
