package io.psa4j.conformance.programs;

import io.grpc.CallOptions;
import io.grpc.MethodDescriptor;
import io.grpc.ServerServiceDefinition;
import io.grpc.TlsChannelCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;

/** One call through gRPC's shaded Netty, in which each side proves its key. */
final class Grpc {
  private static final MethodDescriptor.Marshaller<InputStream> AS_IS =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(InputStream value) {
          return value;
        }

        @Override
        public InputStream parse(InputStream stream) {
          return InputStream.nullInputStream();
        }
      };

  private Grpc() {}

  static int serveAndCall(KeyManagerFactory keys) throws Exception {
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(Frameworks.keys());
    var method =
        MethodDescriptor.newBuilder(AS_IS, AS_IS)
            .setType(MethodDescriptor.MethodType.UNARY)
            .setFullMethodName("test/hello")
            .build();
    var credentials =
        TlsServerCredentials.newBuilder()
            .keyManager(keys.getKeyManagers())
            .trustManager(trust.getTrustManagers())
            .clientAuth(TlsServerCredentials.ClientAuth.REQUIRE)
            .build();
    int port =
        NettyServerBuilder.forAddress(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), credentials)
            .addService(
                ServerServiceDefinition.builder("test")
                    .addMethod(
                        method,
                        ServerCalls.asyncUnaryCall(
                            (request, reply) -> {
                              reply.onNext(request);
                              reply.onCompleted();
                            }))
                    .build())
            .build()
            .start()
            .getPort();
    var channel =
        NettyChannelBuilder.forAddress(
                Frameworks.HOST,
                port,
                TlsChannelCredentials.newBuilder()
                    .keyManager(keys.getKeyManagers())
                    .trustManager(trust.getTrustManagers())
                    .build())
            .proxyDetector(address -> null)
            .build();
    ClientCalls.blockingUnaryCall(
            channel, method, CallOptions.DEFAULT, InputStream.nullInputStream())
        .close();
    System.out.println("called");
    return port;
  }
}
