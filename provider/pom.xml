<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.psa4j</groupId>
    <artifactId>psa4j</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>provider</artifactId>
  <name>psa4j-provider</name>
  <description>Uses keys under policy: the PSA Crypto API, the JCA services and both KeyStore types</description>

  <properties>
    <tests.forks>2</tests.forks>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.psa4j</groupId>
      <artifactId>keystore-ps</artifactId>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcprov-jdk18on</artifactId>
    </dependency>
    <dependency>
      <!-- Only importing a JWK needs it. -->
      <groupId>com.google.code.gson</groupId>
      <artifactId>gson</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcpkix-jdk18on</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>software.amazon.cryptools</groupId>
      <artifactId>AmazonCorrettoCryptoProvider</artifactId>
      <classifier>linux-x86_64</classifier>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.conscrypt</groupId>
      <artifactId>conscrypt-openjdk-uber</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <!-- The API of release 17 has no KDF and no KEM. src/main/stubs declares what we use of
             them, for the compiler alone, so that one jar offers both wherever the JDK has them. -->
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>stubs</id>
            <phase>generate-sources</phase>
            <goals>
              <!-- Unlike compile, this goal does not take its output for the module's artifact. -->
              <goal>testCompile</goal>
            </goals>
            <configuration>
              <skip>false</skip>
              <useModulePath>false</useModulePath>
              <useIncrementalCompilation>false</useIncrementalCompilation>
              <proc>none</proc>
              <compileSourceRoots>${project.basedir}/src/main/stubs</compileSourceRoots>
              <outputDirectory>${project.build.directory}/stubs</outputDirectory>
              <compilerArgs combine.self="override">
                <arg>--patch-module=java.base=${project.basedir}/src/main/stubs</arg>
              </compilerArgs>
            </configuration>
          </execution>
          <execution>
            <id>default-compile</id>
            <configuration>
              <compilerArgs combine.children="append">
                <arg>--patch-module=java.base=${project.build.directory}/stubs</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- Javadoc follows imports into internal classes, some of which need the stubs. -->
        <artifactId>maven-javadoc-plugin</artifactId>
        <configuration>
          <additionalOptions>
            <additionalOption>--patch-module "java.base=${project.build.directory}/stubs"</additionalOption>
          </additionalOptions>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
