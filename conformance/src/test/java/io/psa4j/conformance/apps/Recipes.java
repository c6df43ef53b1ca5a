package io.psa4j.conformance.apps;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWEObject;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.crypto.RSADecrypter;
import com.nimbusds.jose.crypto.RSASSASigner;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.File;
import java.net.http.HttpClient;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Security;
import java.security.cert.X509Certificate;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.apache.catalina.connector.Connector;
import org.apache.tomcat.util.net.SSLHostConfig;
import org.apache.tomcat.util.net.SSLHostConfigCertificate;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateHolder;
import org.bouncycastle.cms.CMSProcessableByteArray;
import org.bouncycastle.cms.CMSSignedData;
import org.bouncycastle.cms.CMSSignedDataGenerator;
import org.bouncycastle.cms.jcajce.JcaSimpleSignerInfoGeneratorBuilder;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.eclipse.jetty.util.ssl.SslContextFactory;

/** Servers and libraries that are given one of the two store types, and no reference. */
public final class Recipes {
  private final String type;
  private final String file;
  private final String trustFile;
  private final String password = Site.PASSWORD;
  private final String trustPassword = Site.PASSWORD;

  public Recipes(Site site, String type, String trustFile) {
    this.type = type;
    this.file = site.file(type).toString();
    this.trustFile = site.path(trustFile).toString();
  }

  Connector tomcat() {
    SSLHostConfig host = new SSLHostConfig();
    SSLHostConfigCertificate key =
        new SSLHostConfigCertificate(host, SSLHostConfigCertificate.Type.UNDEFINED);
    key.setCertificateKeystoreType(type);
    key.setCertificateKeystoreFile(file);
    key.setCertificateKeystorePassword(password);
    key.setCertificateKeyAlias("server");
    host.addCertificate(key);
    host.setTruststoreType("PKCS12");
    host.setTruststoreFile(trustFile);
    host.setTruststorePassword(trustPassword);
    host.setCertificateVerification("required");
    Connector connector = new Connector();
    connector.setProperty("SSLEnabled", "true");
    connector.addSslHostConfig(host);
    return connector;
  }

  public SslContextFactory.Server jetty() {
    SslContextFactory.Server tls = new SslContextFactory.Server();
    tls.setKeyStoreType(type);
    tls.setKeyStorePath(file);
    tls.setKeyStorePassword(password);
    tls.setKeyManagerFactoryAlgorithm("PKIX");
    tls.setCertAlias("server");
    tls.setTrustStoreType("PKCS12");
    tls.setTrustStorePath(trustFile);
    tls.setTrustStorePassword(trustPassword);
    tls.setNeedClientAuth(true);
    return tls;
  }

  private record Managers(KeyManagerFactory keys, TrustManagerFactory trust) {}

  private Managers managers() throws Exception {
    KeyStore store = KeyStore.getInstance(new File(file), password.toCharArray());
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(store, password.toCharArray());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(KeyStore.getInstance(new File(trustFile), trustPassword.toCharArray()));
    return new Managers(keys, trust);
  }

  HttpClient httpClient() throws Exception {
    Managers managers = managers();
    KeyManagerFactory keys = managers.keys();
    TrustManagerFactory trust = managers.trust();
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    HttpClient client = HttpClient.newBuilder().sslContext(context).build();
    return client;
  }

  SslContext netty() throws Exception {
    Managers managers = managers();
    KeyManagerFactory keys = managers.keys();
    TrustManagerFactory trust = managers.trust();
    SslContext tls =
        SslContextBuilder.forServer(keys)
            .sslProvider(SslProvider.JDK)
            .trustManager(trust)
            .clientAuth(ClientAuth.REQUIRE)
            .build();
    return tls;
  }

  static void signToken(KeyStore store, String alias, JWSObject jws) throws Exception {
    PrivateKey key = (PrivateKey) store.getKey(alias, null);
    RSASSASigner signer = new RSASSASigner(key);
    signer.getJCAContext().setProvider(Security.getProvider("PSA"));
    jws.sign(signer);
  }

  static void decryptToken(PrivateKey key, JWEObject jwe) throws JOSEException {
    jwe.decrypt(new RSADecrypter(key));
  }

  static X509CertificateHolder issue(
      KeyStore store, String alias, String algorithm, X509v3CertificateBuilder draft)
      throws Exception {
    PrivateKey key = (PrivateKey) store.getKey(alias, null);
    ContentSigner signer = new JcaContentSignerBuilder(algorithm).build(key);
    X509CertificateHolder issued = draft.build(signer);
    return issued;
  }

  static CMSSignedData signContent(KeyStore store, String alias, String algorithm, byte[] content)
      throws Exception {
    PrivateKey key = (PrivateKey) store.getKey(alias, null);
    X509Certificate certificate = (X509Certificate) store.getCertificate(alias);
    CMSSignedDataGenerator cms = new CMSSignedDataGenerator();
    cms.addSignerInfoGenerator(
        new JcaSimpleSignerInfoGeneratorBuilder().build(algorithm, key, certificate));
    cms.addCertificate(new JcaX509CertificateHolder(certificate));
    CMSSignedData signed = cms.generate(new CMSProcessableByteArray(content), true);
    return signed;
  }
}
