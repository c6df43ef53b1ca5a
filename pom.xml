<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>io.psa4j</groupId>
  <artifactId>psa4j</artifactId>
  <version>0.1.0-SNAPSHOT</version>
  <packaging>pom</packaging>

  <name>psa4j</name>
  <description>A JCA provider and KeyStore with the semantics of the PSA APIs</description>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0.txt</url>
      <distribution>repo</distribution>
    </license>
  </licenses>

  <modules>
    <module>keystore-its</module>
    <module>keystore-ps</module>
    <module>provider</module>
    <module>attestation</module>
    <module>cli</module>
    <module>samples</module>
    <module>conformance</module>
  </modules>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <project.build.outputTimestamp>2026-12-20T00:00:00Z</project.build.outputTimestamp>
    <unpublished>false</unpublished>
    <maven.deploy.skip>${unpublished}</maven.deploy.skip>
    <maven.install.skip>${unpublished}</maven.install.skip>
    <maven.javadoc.skip>${unpublished}</maven.javadoc.skip>
    <maven.source.skip>${unpublished}</maven.source.skip>
    <!-- The last releases of these two that run on JDK 17. -->
    <errorprone.version>2.42.0</errorprone.version>
    <google-java-format.version>1.28.0</google-java-format.version>
    <errorprone.options>-Xplugin:ErrorProne</errorprone.options>
    <!-- Each fork compiles the same hot code again, so one is cheaper unless the tests are long
         and JUnit runs them one at a time. -->
    <tests.forks>1</tests.forks>
    <!-- Tests are too short for the optimizing compiler to pay for itself, except in arithmetic. -->
    <tests.directives>${maven.multiModuleProjectDirectory}/.mvn/test-jit.json</tests.directives>
    <tests.jvmOptions>-XX:+UseSerialGC -Xmn256m -XX:MaxInlineLevel=4 -XX:FreqInlineSize=100 -XX:+UnlockDiagnosticVMOptions -XX:-DisplayVMOutput "-XX:CompilerDirectivesFile=${tests.directives}" "-Dtests.directives=${tests.directives}"</tests.jvmOptions>
    <!-- .ci/run does these apart: trying every row of the speed suite takes long, and the
         compatibility tests need a build of a release. The third is for the profile outside. -->
    <excludedGroups>benchmark,compatibility,outside</excludedGroups>
    <skipTests>false</skipTests>
    <!-- Failsafe does not heed -DskipTests by itself. -->
    <skipITs>${skipTests}</skipITs>
    <tests.hiddenVariables>PSA_PASSWORD,PSA_NEW_PASSWORD,PSA_BACKUP_PASSWORD,PSA_ROOT_KEY,PSA_EXPORT,PSA_CLIENT_ID,PSA_QUOTA,PSA_PROTECTED_STORE,PSA_RECOVERY_COPY,PSA_STRICT_ANCHOR,PSA_ANCHOR_NAME,PSA_FILE_ANCHOR,PSA_OUTAGE_GRACE,PSA_RETENTION,PSA_SOURCE_PASSWORD,PSA_SOURCE_KEY_PASSWORD,PSA_TPM_OWNER_PASSWORD</tests.hiddenVariables>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.psa4j</groupId>
        <artifactId>keystore-its</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.psa4j</groupId>
        <artifactId>keystore-ps</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.psa4j</groupId>
        <artifactId>provider</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.psa4j</groupId>
        <artifactId>attestation</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.psa4j</groupId>
        <artifactId>cli</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>org.bouncycastle</groupId>
        <artifactId>bc-jdk18on-bom</artifactId>
        <version>1.87</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
      <dependency>
        <groupId>software.amazon.cryptools</groupId>
        <artifactId>AmazonCorrettoCryptoProvider</artifactId>
        <version>2.5.0</version>
        <classifier>linux-x86_64</classifier>
      </dependency>
      <dependency>
        <groupId>org.conscrypt</groupId>
        <artifactId>conscrypt-openjdk-uber</artifactId>
        <version>2.9.0</version>
      </dependency>
      <dependency>
        <groupId>com.upokecenter</groupId>
        <artifactId>cbor</artifactId>
        <version>4.5.6</version>
      </dependency>
      <dependency>
        <groupId>info.picocli</groupId>
        <artifactId>picocli</artifactId>
        <version>4.7.7</version>
      </dependency>
      <dependency>
        <groupId>com.google.code.gson</groupId>
        <artifactId>gson</artifactId>
        <version>2.15.0</version>
      </dependency>
      <dependency>
        <!-- Gson's annotations, which only the compiler reads. -->
        <groupId>com.google.errorprone</groupId>
        <artifactId>error_prone_annotations</artifactId>
        <version>${errorprone.version}</version>
        <scope>provided</scope>
      </dependency>
      <dependency>
        <groupId>org.junit</groupId>
        <artifactId>junit-bom</artifactId>
        <version>5.14.5</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.1</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <version>3.27.7</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <resource>
        <directory>${maven.multiModuleProjectDirectory}</directory>
        <targetPath>META-INF</targetPath>
        <includes>
          <include>LICENSE</include>
        </includes>
      </resource>
    </resources>

    <!-- The sources and Javadoc jars are made in the phase install, so that verify does not wait
         for them. Maven's own install would run before them, so a later one takes its place. -->
    <plugins>
      <plugin>
        <artifactId>maven-source-plugin</artifactId>
        <version>3.4.0</version>
        <executions>
          <execution>
            <phase>install</phase>
            <goals>
              <goal>jar-no-fork</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
        <version>3.12.0</version>
        <configuration>
          <excludePackageNames>io.psa4j.internal:io.psa4j.internal.*</excludePackageNames>
          <doclint>all,-missing</doclint>
          <failOnWarnings>true</failOnWarnings>
          <detectOfflineLinks>false</detectOfflineLinks>
          <locale>en</locale>
          <quiet>true</quiet>
          <bottom>Licensed under Apache-2.0.</bottom>
          <additionalJOptions>
            <additionalJOption>-J-XX:TieredStopAtLevel=1</additionalJOption>
          </additionalJOptions>
        </configuration>
        <executions>
          <execution>
            <phase>install</phase>
            <goals>
              <goal>jar</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-install-plugin</artifactId>
        <version>3.2.0</version>
        <executions>
          <execution>
            <id>default-install</id>
            <phase>none</phase>
          </execution>
          <execution>
            <id>with-sources-and-javadoc</id>
            <phase>install</phase>
            <goals>
              <goal>install</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>

    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-assembly-plugin</artifactId>
          <version>3.8.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-deploy-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.5.1</version>
          <configuration>
            <archive>
              <manifest>
                <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
              </manifest>
            </archive>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.16.0</version>
          <configuration>
            <showWarnings>true</showWarnings>
            <!-- Linking each concatenation at run time would add to every start of keytool. -->
            <compilerArgument>-XDstringConcat=inline</compilerArgument>
          </configuration>
          <executions>
            <execution>
              <id>default-testCompile</id>
              <configuration>
                <useModulePath>false</useModulePath>
              </configuration>
            </execution>
          </executions>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.6.1</version>
          <configuration>
            <useModulePath>false</useModulePath>
            <forkCount>${tests.forks}</forkCount>
            <argLine>${tests.jvmOptions}</argLine>
            <!-- A test that forgets its settings must not find the developer's own store. -->
            <excludedEnvironmentVariables>${tests.hiddenVariables}</excludedEnvironmentVariables>
            <environmentVariables>
              <PSA_STORE>${project.build.directory}/test-home/store</PSA_STORE>
              <PSA_ANCHOR>${project.build.directory}/test-home/anchor</PSA_ANCHOR>
            </environmentVariables>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-failsafe-plugin</artifactId>
          <version>3.6.1</version>
          <configuration>
            <argLine>${tests.jvmOptions}</argLine>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>

  <profiles>
    <!-- Adds the tests with other people's servers, fleets of processes, and simulators. -->
    <profile>
      <id>outside</id>
      <properties>
        <excludedGroups>benchmark,compatibility</excludedGroups>
      </properties>
    </profile>

    <profile>
      <id>jdk25</id>
      <activation>
        <jdk>[25,)</jdk>
      </activation>
      <properties>
        <!-- The first release that Spotless runs on JDK 25. Sources must satisfy both. -->
        <google-java-format.version>1.30.0</google-java-format.version>
      </properties>
    </profile>

    <!-- The formatter, the linter and the type checker. The launcher leaves them out with -Dquick. -->
    <profile>
      <id>checks</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <configuration>
              <compilerArgs>
                <!-- -exports: users need no JSpecify; ArchitectureTest checks the API for leaks.
                     -module: qualified exports name modules that are built later.
                     -try: a resource held only for its scope is fine. -->
                <arg>-Xlint:all,-exports,-module,-processing,-try</arg>
                <arg>-Werror</arg>
                <arg>-XDcompilePolicy=simple</arg>
                <arg>--should-stop=ifError=FLOW</arg>
              </compilerArgs>
              <annotationProcessorPaths>
                <path>
                  <groupId>com.google.errorprone</groupId>
                  <artifactId>error_prone_core</artifactId>
                  <version>${errorprone.version}</version>
                </path>
                <path>
                  <groupId>com.uber.nullaway</groupId>
                  <artifactId>nullaway</artifactId>
                  <version>0.13.2</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
            <executions>
              <execution>
                <id>default-compile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>${errorprone.options} -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=io.psa4j</arg>
                  </compilerArgs>
                </configuration>
              </execution>
              <execution>
                <id>default-testCompile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>${errorprone.options} -Xep:NullAway:OFF</arg>
                  </compilerArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>com.diffplug.spotless</groupId>
            <artifactId>spotless-maven-plugin</artifactId>
            <version>3.11.0</version>
            <configuration>
              <java>
                <googleJavaFormat>
                  <version>${google-java-format.version}</version>
                  <reflowLongStrings>true</reflowLongStrings>
                </googleJavaFormat>
                <removeUnusedImports/>
              </java>
            </configuration>
            <executions>
              <execution>
                <phase>verify</phase>
                <goals>
                  <goal>check</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
