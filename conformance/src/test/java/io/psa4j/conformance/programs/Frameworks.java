package io.psa4j.conformance.programs;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.ssl.SslContextBuilder;
import io.psa4j.conformance.Loopback;
import io.psa4j.conformance.apps.Server;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.PfxOptions;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.HashMap;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import org.apache.catalina.connector.Connector;
import org.apache.coyote.http11.AbstractHttp11Protocol;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;
import org.apache.tomcat.util.net.SSLHostConfig;
import org.apache.tomcat.util.net.SSLHostConfigCertificate;
import org.apache.zookeeper.CreateMode;
import org.apache.zookeeper.ZooDefs;
import org.apache.zookeeper.ZooKeeper;
import org.apache.zookeeper.server.ServerCnxnFactory;
import org.apache.zookeeper.server.ZooKeeperServer;
import org.eclipse.jetty.util.ssl.SslContextFactory;

/**
 * Other people's servers, configured as for an ordinary {@code server.p12} or {@code server.pem}.
 * Each prints its port, and serves until its input ends.
 */
public final class Frameworks {
  static final String PASSWORD = "changeit";
  static final String HOST = "127.0.0.1";

  private Frameworks() {}

  public static void main(String[] arguments) throws Exception {
    Runnable reload = () -> {};
    int port;
    try {
      switch (arguments[0]) {
        case "Tomcat" -> {
          Connector connector = tomcat();
          port = Server.tomcat(connector, Path.of("tomcat").toAbsolutePath()).port();
          reload =
              ((AbstractHttp11Protocol<?>) connector.getProtocolHandler())::reloadSslHostConfigs;
        }
        case "Jetty" -> port = Server.jetty(jetty()).port();
        case "Netty" -> port = Server.netty(SslContextBuilder.forServer(managers()).build()).port();
        case "Netty-PEM" ->
            port =
                Server.netty(
                        SslContextBuilder.forServer(new File("server.pem"), new File("server.pem"))
                            .build())
                    .port();
        case "Vert.x" -> port = vertx();
        case "ZooKeeper" -> port = zooKeeper();
        case "gRPC" -> port = Grpc.serveAndCall(managers());
        default -> port = kafka(arguments[0].endsWith("PEM"));
      }
    } catch (Exception e) {
      // Their threads would keep the JVM alive.
      e.printStackTrace();
      System.exit(1);
      return;
    }
    System.out.println("port " + port + ".");
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    while (in.readLine() != null) {
      reload.run();
    }
    System.exit(0);
  }

  static KeyStore keys() throws IOException, GeneralSecurityException {
    return KeyStore.getInstance(new File("server.p12"), PASSWORD.toCharArray());
  }

  private static KeyManagerFactory managers() throws IOException, GeneralSecurityException {
    KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
    managers.init(keys(), PASSWORD.toCharArray());
    return managers;
  }

  private static Connector tomcat() {
    SSLHostConfig host = new SSLHostConfig();
    SSLHostConfigCertificate key =
        new SSLHostConfigCertificate(host, SSLHostConfigCertificate.Type.UNDEFINED);
    key.setCertificateKeystoreFile(new File("server.p12").getAbsolutePath());
    key.setCertificateKeyAlias("server");
    host.addCertificate(key);
    Connector connector = new Connector();
    connector.setProperty("SSLEnabled", "true");
    connector.addSslHostConfig(host);
    return connector;
  }

  private static SslContextFactory.Server jetty() {
    SslContextFactory.Server tls = new SslContextFactory.Server();
    tls.setKeyStorePath("server.p12");
    tls.setKeyStorePassword(PASSWORD);
    return tls;
  }

  private static int vertx() throws Exception {
    var options =
        new HttpServerOptions()
            .setSsl(true)
            .setSni(true)
            .setKeyCertOptions(new PfxOptions().setPath("server.p12").setPassword(PASSWORD));
    return Vertx.vertx()
        .createHttpServer(options)
        .requestHandler(request -> request.connection().closeHandler(unused -> {}))
        .listen(0, HOST)
        .await()
        .actualPort();
  }

  /** Its own client writes a node, and each side proves its key. */
  private static int zooKeeper() throws Exception {
    Map.of(
            "ssl.keyStore.location",
            "server.p12",
            "ssl.keyStore.password",
            PASSWORD,
            "ssl.trustStore.location",
            "servers.p12",
            "ssl.trustStore.password",
            "correct-horse",
            "authProvider.x509",
            "org.apache.zookeeper.server.auth.X509AuthenticationProvider",
            "client.secure",
            "true",
            "clientCnxnSocket",
            "org.apache.zookeeper.ClientCnxnSocketNetty",
            "serverCnxnFactory",
            "org.apache.zookeeper.server.NettyServerCnxnFactory")
        .forEach((name, value) -> System.setProperty("zookeeper." + name, value));
    File data = Files.createDirectory(Path.of("zookeeper")).toFile();
    ServerCnxnFactory server = ServerCnxnFactory.createFactory();
    server.configure(
        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 10, -1, /* secure= */ true);
    server.startup(new ZooKeeperServer(data, data, 10_000));
    ZooKeeper client = new ZooKeeper(HOST + ":" + server.getLocalPort(), 120_000, event -> {});
    System.out.println(
        "created "
            + client.create(
                "/hello", new byte[0], ZooDefs.Ids.CREATOR_ALL_ACL, CreateMode.PERSISTENT)
            + " for "
            + client.getACL("/hello", null).get(0).getId().getId());
    return server.getLocalPort();
  }

  private static int kafka(boolean pem) throws Exception {
    Map<String, Object> stated =
        new HashMap<>(
            Map.of(
                "ssl.truststore.type",
                "PKCS12",
                "ssl.truststore.location",
                "server.p12",
                "ssl.truststore.password",
                PASSWORD));
    stated.putAll(
        pem
            ? Map.of("ssl.keystore.type", "PEM", "ssl.keystore.location", "server.pem")
            : Map.of(
                "ssl.keystore.type",
                "PKCS12",
                "ssl.keystore.location",
                "server.p12",
                "ssl.keystore.password",
                PASSWORD));
    try (DefaultSslEngineFactory factory = new DefaultSslEngineFactory()) {
      factory.configure(new ConfigDef().withClientSslSupport().parse(stated));
      System.out.println(Loopback.authenticateBothSides(factory.sslContext(), "TLSv1.3"));
    }
    return 0;
  }
}
