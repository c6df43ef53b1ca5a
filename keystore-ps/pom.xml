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

  <artifactId>keystore-ps</artifactId>
  <name>psa4j-keystore-ps</name>
  <description>Keeps bytes secret, whole and fresh on untrusted media: Protected Storage, the sealed file and backups</description>

  <dependencies>
    <dependency>
      <groupId>io.psa4j</groupId>
      <artifactId>keystore-its</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <!-- Protected Storage, files and backups go through the engine's own proofs. -->
              <compileSourceRoots>
                <root>${project.basedir}/src/test/java</root>
                <root>${project.basedir}/../keystore-its/src/test/java</root>
              </compileSourceRoots>
              <testIncludes>
                <include>io/psa4j/ps/**</include>
                <include>io/psa4j/internal/ps/**</include>
                <include>io/psa4j/internal/file/**</include>
                <include>io/psa4j/testing/**</include>
              </testIncludes>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
