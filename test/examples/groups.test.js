import { expect } from "vitest";
import { pomgen } from "../support/cli.js";
import { pom, tree } from "../support/files.js";
import { mavenVersions, mvn, succeeded, testWithMaven } from "../support/maven.js";
import { builtProjects, warnings } from "./maven-log.js";

const projects = ["billing", "json", "web", "xml"];

testWithMaven.each(mavenVersions)("on Maven %s, -P selects groups and no other profile does", async (version) => {
  const workspace = tree({
    "pomgen.json": JSON.stringify({ groups: { backend: ["billing", "libs/*"], libs: ["libs/*"] } }),
    "versions.properties": "",
    "billing/pom.xml.hbs": pom("billing", "<profiles><profile><id>release</id></profile></profiles>"),
    "libs/json/pom.xml.hbs": pom("json"),
    "libs/xml/pom.xml": pom("xml"),
    "web/pom.xml.hbs": pom("web"),
  });
  succeeded(await pomgen(workspace, ["render"]));
  const selectedBy = async (profiles) => {
    const build = succeeded(await mvn(workspace, ["-f", "build", "validate", profiles], { version }));
    expect(warnings(build)).toEqual([]);
    return projects.filter((id) => builtProjects(build).includes(id));
  };

  expect(await selectedBy("-Prelease")).toEqual(projects);
  expect(await selectedBy("-Plibs")).toEqual(["json", "xml"]);
  expect(await selectedBy("-Plibs,backend")).toEqual(["billing", "json", "xml"]);
});
