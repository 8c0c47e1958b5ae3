<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>gateway</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <fileSets>
    <!-- Laid out as the checkout is, so that every command in the docs works in both. -->
    <fileSet>
      <directory>${project.basedir}/../../..</directory>
      <outputDirectory>.</outputDirectory>
      <includes>
        <include>LICENSE*</include>
        <include>NOTICE*</include>
        <include>deploy/freshet</include>
        <include>deploy/common.sh</include>
        <include>deploy/examples/home*</include>
        <include>deploy/examples/bus.yaml</include>
        <include>deploy/examples/BusDevices.java</include>
        <include>docs/*.md</include>
        <include>schemas/fleet.schema.json</include>
      </includes>
    </fileSet>
  </fileSets>
  <files>
    <file>
      <source>${project.basedir}/../../gateway/target/freshet-site.jar</source>
      <outputDirectory>lib</outputDirectory>
    </file>
  </files>
</assembly>
