import { join } from "node:path";
import { expect } from "vitest";
import { pomgen } from "../support/cli.js";
import { pom, tree } from "../support/files.js";
import { mvn, ownRepository, succeeded, testWithMaven } from "../support/maven.js";
import { builtProjects } from "./maven-log.js";

const parent = (version, path) =>
  `<parent><groupId>com.acme</groupId><artifactId>parent</artifactId><version>${version}</version>
   <relativePath>${path}</relativePath></parent>`;

testWithMaven("a pin works in every place that Maven reads before a plugin could load it", async () => {
  const profile = (id, jdk) =>
    `<profile><id>${id}</id><activation><jdk>${jdk}</jdk></activation><modules><module>${id}</module></modules></profile>`;
  const workspace = tree({
    "versions.properties": `parent.version=7
      app.version=1.10
      slf4j.version=2.0.17
      compiler.version=3.14.1
      extension.version=1.7.1
      java.floor=11`,
    "parent/pom.xml.hbs": pom(
      "parent",
      `<packaging>pom</packaging>
      <profiles>${profile("modern", "[{{java.floor}},)")}${profile("old", "(,{{java.floor}})")}</profiles>`,
      "{{parent.version}}",
    ),
    "parent/modern/pom.xml": pom("modern", "<packaging>pom</packaging>"),
    "parent/old/pom.xml": pom("old", "<packaging>pom</packaging>"),
    "app/pom.xml.hbs": pom(
      "app",
      `${parent("{{parent.version}}", "../parent")}
      <dependencies>{{dependency "org.slf4j:slf4j-api" version=slf4j.version}}</dependencies>
      <build>
        <extensions><extension>
          <groupId>kr.motd.maven</groupId><artifactId>os-maven-plugin</artifactId><version>{{extension.version}}</version>
        </extension></extensions>
        <plugins><plugin>
          <artifactId>maven-compiler-plugin</artifactId><version>{{compiler.version}}</version>
        </plugin></plugins>
      </build>`,
      "{{app.version}}",
    ),
  });
  succeeded(await pomgen(workspace, ["render"]));

  const build = succeeded(await mvn(workspace, ["-f", "build", "-X", "compiler:compile"]));

  expect(build.stdout).toMatch(/Building parent 7\s/);
  expect(build.stdout).toMatch(/Building app 1\.10\s/);
  expect(build.stdout).toContain("org.slf4j:slf4j-api:jar:2.0.17:compile");
  expect(build.stdout).toMatch(/--- (maven-compiler-plugin|compiler):3\.14\.1:compile \(default-cli\) @ app/);
  expect(build.stdout).toContain("extension>kr.motd.maven:os-maven-plugin:1.7.1");
  expect(builtProjects(build)).toContain("modern");
  expect(builtProjects(build)).not.toContain("old");
});

testWithMaven("a parent's @workspaceUrl leads children at two depths to the same repository", async () => {
  // Each child imports a BOM of its own, so that neither finds it already resolved by the other.
  const bom = (name) => ({ [`boms/com/acme/${name}/1.0/${name}-1.0.pom`]: pom(name, "<packaging>pom</packaging>") });
  const child = (name, path) =>
    pom(
      name,
      `${parent("1.0", path)}
      <dependencyManagement><dependencies>
        {{> maven/import-bom bomArtifact="com.acme:${name}-bom" bomVersion="1.0"}}
      </dependencies></dependencyManagement>`,
    );
  const workspace = tree({
    "versions.properties": "",
    ...bom("near-bom"),
    ...bom("far-bom"),
    "parent/pom.xml.hbs": pom(
      "parent",
      `<packaging>pom</packaging>
      <modules><module>near</module><module>a/b/far</module></modules>
      <repositories><repository><id>boms</id><url>{{@workspaceUrl}}/boms</url></repository></repositories>`,
    ),
    "parent/near/pom.xml.hbs": child("near", ".."),
    "parent/a/b/far/pom.xml.hbs": child("far", "../../.."),
  });
  const out = join(tree(), "build tree");
  succeeded(await pomgen(workspace, ["render", "--out", out]));

  const build = succeeded(await mvn(workspace, ["-f", out, "validate", ...ownRepository(tree())]));

  expect(builtProjects(build)).toEqual(expect.arrayContaining(["near", "far"]));
});
