<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>image</id>
  <formats>
    <format>dir</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <componentDescriptors>
    <componentDescriptor>src/assembly/common.xml</componentDescriptor>
  </componentDescriptors>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <excludes>
        <exclude>dev.millrace:millrace-cli</exclude>
        <!-- The embedded servers. -->
        <exclude>io.zonky.test.postgres:*</exclude>
        <exclude>org.apache.kafka:kafka_2.13</exclude>
        <exclude>org.apache.kafka:kafka-server*</exclude>
        <exclude>org.apache.kafka:kafka-storage*</exclude>
        <exclude>org.apache.kafka:*-coordinator*</exclude>
        <exclude>org.apache.kafka:kafka-metadata</exclude>
        <exclude>org.apache.kafka:kafka-raft</exclude>
        <exclude>org.ow2.asm:asm</exclude>
        <exclude>org.scala-lang:*</exclude>
        <exclude>org.apache.logging.log4j:*</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</assembly>
