import { build, modules, plugin } from "../support/plugins.js";

const apache = (name, version, ...runs) =>
  plugin(`org.apache.maven.plugins:maven-${name}-plugin:${version}`, "package", ...runs);

const coordinates = (name) =>
  `<groupId>com.acme</groupId><artifactId>${name}</artifactId><version>{{product.version}}</version>`;

const child = (name, body) => `<project>
  <modelVersion>4.0.0</modelVersion>
  <parent>${coordinates("product")}</parent>
  <artifactId>${name}</artifactId>
  ${body}
</project>
`;

const usesLib = `<dependencies><dependency>${coordinates("lib")}</dependency></dependencies>`;

export const pins = { "product.version": "1.10", "resources-plugin.version": "3.3.1" };

/** A project with each kind of archive, which reads `../config` and `.mvn/maven.config`. */
export const product = {
  "pom.xml.hbs": `<project>
  <modelVersion>4.0.0</modelVersion>
  ${coordinates("product")}
  ${modules("lib", "web", "app", "dist")}
  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <project.build.outputTimestamp>2024-01-01T00:00:00Z</project.build.outputTimestamp>
  </properties>
  <build><pluginManagement><plugins>
    ${apache("resources", "{{resources-plugin.version}}")}${apache("compiler", "3.13.0")}${apache("surefire", "3.5.2")}
    ${apache("jar", "3.4.2")}${apache("war", "3.4.0")}
  </plugins></pluginManagement></build>
</project>
`,
  ".mvn/maven.config": "-Dflavour=mint\n",
  "config/filter.properties": "greeting=hello\n",
  "config/shared/logging.xml": "<logging/>\n",
  "config/empty/": "",

  "lib/pom.xml.hbs": child(
    "lib",
    `<build>
      <filters><filter>../config/filter.properties</filter></filters>
      <resources>
        <resource><directory>src/main/filtered</directory><filtering>true</filtering></resource>
        <resource><directory>src/main/resources</directory></resource>
        <resource><directory>../config/shared</directory></resource>
      </resources>
      <plugins>${apache("source", "3.3.1", ["jar-no-fork"])}</plugins>
    </build>`,
  ),
  "lib/src/main/java/acme/target/Lib.java": "package acme.target;\npublic class Lib {}\n",
  "lib/src/main/filtered/about.txt": `\${greeting} \${flavour} \${project.version}\n`,
  "lib/src/main/resources/mail.hbs": "Dear {{name}}\r\n",
  "lib/src/main/resources/versions.properties": "a=resource\n",
  "lib/src/main/resources/large.bin": Buffer.from(Array.from({ length: 70_000 }, (_, at) => at % 251)),

  "web/pom.xml.hbs": child("web", `<packaging>war</packaging>${usesLib}`),
  "web/src/main/webapp/WEB-INF/web.xml": "<web-app/>\n",
  "web/src/main/webapp/index.html": "<p>Hello</p>\n",

  "app/pom.xml.hbs": child("app", usesLib + build(apache("shade", "3.6.0", ["shade"]))),
  "app/src/main/java/acme/build/App.java": "package acme.build;\npublic class App extends acme.target.Lib {}\n",

  "dist/pom.xml.hbs": child(
    "dist",
    `<packaging>pom</packaging>${usesLib}
     ${build(apache("assembly", "3.7.1", ["single", "<descriptors><descriptor>src/bin.xml</descriptor></descriptors>"]))}`,
  ),
  "dist/src/bin/run.sh": "#!/bin/sh\n",
  "dist/src/bin.xml": `<assembly>
    <id>bin</id>
    <formats><format>zip</format><format>tar.gz</format></formats>
    <includeBaseDirectory>false</includeBaseDirectory>
    <fileSets>
      <fileSet><directory>src/bin</directory><outputDirectory>bin</outputDirectory></fileSet>
      <fileSet><directory>../config</directory><outputDirectory>etc</outputDirectory></fileSet>
    </fileSets>
    <dependencySets><dependencySet><useProjectArtifact>false</useProjectArtifact></dependencySet></dependencySets>
  </assembly>`,
};
