import { pom } from "../support/files.js";
import {
  byDefault,
  dependencies,
  gav,
  imports,
  managed,
  model41,
  moduleList,
  modules,
  packagedAsPom,
  plugin,
  profile,
  profiles,
  tag,
} from "./workspace.js";

/** `root` with the modules `a` and `b`, each with the given body. */
const pair = (a, b, root = "") => ({
  "pom.xml": pom("root", modules("a", "b") + root),
  "a/pom.xml": pom("a", a),
  "b/pom.xml": pom("b", b),
});
const needs = (artifactId, version) => dependencies(gav(artifactId, version));
const testsOf = (artifactId) => dependencies(gav(artifactId) + tag("classifier", "tests"));
const childOf = (artifactId, path) => tag("parent", gav(artifactId), path ? tag("relativePath", path) : "");
const child = childOf("root");
const twins = (body) => ({ "pom.xml": pom("root", body), "a/pom.xml": pom("twin"), "b/pom.xml": pom("twin") });
const bare = (artifactId, body) =>
  model41(`<project><modelVersion>4.0.0</modelVersion><parent/>${tag("artifactId", artifactId)}${body}</project>`);
const subprojects = packagedAsPom + tag("subprojects", tag("subproject", "a"), tag("subproject", "b"));

/** `[name, files, code, path, message]`. Every Maven refuses these. */
export const refused = [
  [
    "a missing module",
    { "pom.xml": pom("root", modules("gone")) },
    "missing-module",
    "pom.xml",
    'the module "gone" leads to no POM',
  ],
  [
    "a missing module of a default profile",
    { "pom.xml": pom("root", packagedAsPom + profiles(profile("p", byDefault, moduleList("gone")))) },
    "missing-module",
    "pom.xml",
    'the module "gone" of the profile "p" leads to no POM',
  ],
  [
    "a missing module named by a property",
    { "pom.xml": pom("root", `${modules("${m}")}<properties><m>gone</m></properties>`) },
    "missing-module",
    "pom.xml",
    'the module "gone" leads to no POM',
  ],
  [
    "a module listed twice",
    { "pom.xml": pom("root", modules("a", "a")), "a/pom.xml": pom("a") },
    "invalid-pom",
    "pom.xml",
    'the module "a" is listed twice',
  ],
  [
    "a jar with modules",
    { "pom.xml": pom("root", moduleList("a")), "a/pom.xml": pom("a") },
    "invalid-pom",
    "pom.xml",
    'a project with modules cannot be packaged as "jar"',
  ],
  [
    "a jar as parent",
    pair("", childOf("a", "../a")),
    "invalid-pom",
    "a/pom.xml",
    'a is a parent, but is packaged as "jar"',
  ],
  [
    "equal coordinates",
    twins(modules("a", "b")),
    "duplicate-project",
    "b/pom.xml",
    "two projects of one reactor are both com.acme:twin:1.0",
  ],
  [
    "a module of two aggregators",
    pair(modules("../b"), ""),
    "duplicate-project",
    "a/pom.xml",
    "the project b is a module twice in one reactor",
  ],
  ["a module cycle", pair(modules(".."), ""), "project-cycle", "a/pom.xml", "modules form a cycle: a -> root -> a"],
  [
    "a parent cycle",
    pair(packagedAsPom + childOf("b", "../b"), packagedAsPom + childOf("a", "../a")),
    "project-cycle",
    "b/pom.xml",
    "parents form a cycle: b -> a -> b",
  ],
  [
    "a dependency cycle",
    pair(needs("b"), needs("a")),
    "project-cycle",
    "b/pom.xml",
    "dependencies form a cycle: b -> a -> b",
  ],
  ["a dependency on itself", pair(needs("a"), ""), "project-cycle", "a/pom.xml", "dependencies form a cycle: a -> a"],
  [
    "a cycle through a range",
    pair(needs("b", "[0.1,2)"), needs("a")),
    "project-cycle",
    "b/pom.xml",
    "dependencies form a cycle: b -> a -> b",
  ],
  [
    "a cycle through a parent's property and managed version",
    pair(
      child + needs("b", null),
      child + needs("a", "${v}"),
      `<properties><v>\${project.version}</v></properties>${managed(gav("b", "${v}"))}`,
    ),
    "project-cycle",
    "b/pom.xml",
    "dependencies form a cycle: b -> a -> b",
  ],
  [
    "a parent that depends on its child",
    pair(child, "", needs("a")),
    "project-cycle",
    "pom.xml",
    "dependencies form a cycle: a -> a",
  ],
  [
    "a parent that imports its child",
    pair(child + packagedAsPom, "", imports("a")),
    "project-cycle",
    "pom.xml",
    "BOM imports form a cycle: a -> a",
  ],
  [
    "a cycle through inferred versions",
    {
      "pom.xml": model41(pom("root", subprojects)),
      "a/pom.xml": bare("a", needs("b", null)),
      "b/pom.xml": bare("b", needs("a", null)),
    },
    "project-cycle",
    "b/pom.xml",
    "dependencies form a cycle: b -> a -> b",
  ],
  [
    "twins among discovered subprojects",
    { ...twins(""), "pom.xml": model41(pom("root", packagedAsPom)) },
    "duplicate-project",
    "b/pom.xml",
    "two projects of one reactor are both com.acme:twin:1.0",
  ],
  [
    "an aggregating parent that depends on its child's tests",
    pair(child, "", testsOf("a")),
    "project-cycle",
    "a/pom.xml",
    "dependencies form a cycle: a -> root -> a",
  ],
];

/** `[name, files, code, path, message]`. Maven accepts these, and refuses them with the profile `p`. */
export const refusedWithProfile = [
  [
    "a missing module",
    { "pom.xml": pom("root", packagedAsPom + profiles(profile("p", moduleList("gone")))) },
    "missing-module",
    "pom.xml",
    'the module "gone" of the profile "p" leads to no POM',
  ],
  [
    "equal coordinates",
    twins(modules("a") + profiles(profile("p", moduleList("b")))),
    "duplicate-project",
    "b/pom.xml",
    'with the profile "p", two projects of one reactor are both com.acme:twin:1.0',
  ],
  [
    "a dependency cycle",
    pair(needs("b"), profiles(profile("p", needs("a")))),
    "project-cycle",
    "b/pom.xml",
    'with the profile "p", dependencies form a cycle: b -> a -> b',
  ],
];

/** `[name, files, code, path, message]`. Some Maven accepts these, and pomgen warns. */
export const doubtful = [
  [
    "BOMs that import each other",
    pair(packagedAsPom + imports("b"), packagedAsPom + imports("a")),
    "project-cycle",
    "b/pom.xml",
    "BOM imports form a cycle: b -> a -> b",
  ],
];

/** `[name, files]`. Some Maven accepts these, and pomgen says nothing. */
export const accepted = [
  [
    "a module that names a file, a folder with a slash, or a backslash",
    {
      "pom.xml": pom("root", modules("pom-a.xml", "./b/", "c\\d")),
      "pom-a.xml": pom("a"),
      "b/pom.xml": pom("b"),
      "c/d/pom.xml": pom("d"),
    },
  ],
  ["a module through ..", { ...pair(modules("../c"), ""), "c/pom.xml": pom("c") }],
  ["a module both in and outside a profile", pair("", "", profiles(profile("p", byDefault, moduleList("a"))))],
  [
    "twins in different profiles",
    twins(packagedAsPom + profiles(profile("p", byDefault, moduleList("a")), profile("q", moduleList("b")))),
  ],
  ["twins of which one is in no reactor", twins(modules("a"))],
  ["one artifact at two versions", { ...twins(modules("a", "b")), "b/pom.xml": pom("twin", "", "2.0") }],
  ["an older release of a sibling", pair(needs("b", "0.9"), needs("a"))],
  ["an older release of itself", pair(needs("a", "0.9"), "")],
  ["a sibling that is only managed", pair(managed(gav("b")), needs("a"))],
  ["a cycle that needs two profiles", pair(profiles(profile("p", needs("b"))), profiles(profile("q", needs("a"))))],
  [
    "a cycle through a project outside the reactor",
    { ...pair(needs("b"), needs("a")), "pom.xml": pom("root", modules("a")) },
  ],
  ["a cycle closed by a plugin", pair(needs("b"), plugin(gav("a")))],
  ["an aggregator that depends on its module", pair("", "", needs("a"))],
  ["a parent that its child inherits an older release from", pair(child, "", needs("a", "0.9"))],
  ["a BOM that manages its importer", pair(packagedAsPom + managed(gav("b")), imports("a"))],
  [
    "subprojects with inferred coordinates",
    {
      "pom.xml": model41(pom("root", subprojects)),
      "a/pom.xml": bare("a", needs("b", null)),
      "b/pom.xml": bare("b", ""),
    },
  ],
  ["an inferred parent version in model 4.0.0", pair(tag("parent", gav("root", null)), "")],
  [
    "an inferred dependency group",
    {
      "pom.xml": model41(pom("root", subprojects)),
      "a/pom.xml": bare("a", dependencies(tag("artifactId", "b"))),
      "b/pom.xml": bare("b", ""),
    },
  ],
  [
    "a parent, listed first, that depends on its child's tests",
    pair(packagedAsPom + testsOf("b"), childOf("a", "../a")),
  ],
  [
    "a child that overrides the inherited dependency on itself",
    pair(packagedAsPom + needs("b"), childOf("a", "../a") + needs("b", "0.9")),
  ],
];
