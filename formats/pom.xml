<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.millrace</groupId>
    <artifactId>millrace</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>millrace-formats</artifactId>
  <description>The parsers: CSV, JSON, NMEA and forms</description>

  <properties>
    <!-- Jazzer's agent would slow every test that shares its JVM, so it runs only in the profile "fuzz". -->
    <excludedGroups>jazzer</excludedGroups>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.millrace</groupId>
      <artifactId>millrace-schemas</artifactId>
    </dependency>
    <dependency>
      <groupId>tools.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
      <version>0.30.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <version>1.9.3</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <id>fuzz</id>
      <properties>
        <!-- For each target. -->
        <fuzz.duration>5m</fuzz.duration>
        <excludedGroups/>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <configuration>
              <includes><include>**/*FuzzTest.java</include></includes>
              <includeJUnit5Engines><engine>junit-jupiter</engine></includeJUnit5Engines>
              <groups>jazzer</groups>
              <!-- Jazzer fuzzes one target in a JVM, and leaves its corpus and findings in the working directory. -->
              <reuseForks>false</reuseForks>
              <workingDirectory>${project.build.directory}/fuzz</workingDirectory>
              <environmentVariables>
                <JAZZER_FUZZ>1</JAZZER_FUZZ>
              </environmentVariables>
              <systemPropertyVariables>
                <jazzer.max_duration>${fuzz.duration}</jazzer.max_duration>
                <jazzer.instrument>dev.millrace.**</jazzer.instrument>
                <!-- Jazzer takes this as the limit for one input. JUnit would apply it to the whole run. -->
                <junit.jupiter.execution.timeout.default>20s</junit.jupiter.execution.timeout.default>
                <junit.jupiter.execution.timeout.mode>disabled</junit.jupiter.execution.timeout.mode>
              </systemPropertyVariables>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
