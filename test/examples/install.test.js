import { cpSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import crossSpawn from "cross-spawn";
import { expect } from "vitest";
import { example } from "../support/examples.js";
import { projectRoot, read, tree } from "../support/files.js";
import { succeeded } from "../support/maven.js";
import { requires, runs } from "../support/requires.js";

// `npm test` hands its own project's settings down, and they would steer the installs back into the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_(local_)?prefix|package_|lifecycle_)/i.test(name)),
);

function run(cwd, command, ...args) {
  const { status, stdout, stderr } = crossSpawn.sync(command, args, { cwd, env, encoding: "utf8" });
  return succeeded({ code: status, stdout: stdout ?? "", stderr: stderr ?? "" }).stdout;
}

/** Packing rebuilds dist/, which other tests are running, so it happens in a copy. */
function sourceCopy() {
  const copy = tree();
  const filter = (path) => ![".git", "node_modules", "dist"].includes(relative(projectRoot, path));
  cpSync(projectRoot, copy, { recursive: true, filter });
  return copy;
}

function expectInstallRenders(spec) {
  const user = tree({ "package.json": "{}" });
  run(user, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", spec);
  const minimal = example("minimal");

  run(minimal, join(user, "node_modules/.bin/pomgen"), "render");

  const rendered = read(minimal, "build/pom.xml");
  expect(rendered).toContain("<version>3.18.0</version>");
  expect(rendered).toContain("<maven.compiler.release>17</maven.compiler.release>");
}

const registry = crossSpawn.sync("npm", ["view", "handlebars", "version", "--prefer-online", "--fetch-retries=0"], {
  timeout: 30_000,
});
const withRegistry = requires(registry.status === 0, "npm cannot reach its registry");

withRegistry.test("installed from a tarball, pomgen renders with its built-in partials", () => {
  const source = sourceCopy();
  symlinkSync(join(projectRoot, "node_modules"), join(source, "node_modules"), "junction");
  const tarball = run(source, "npm", "pack", "--silent").trim().split("\n").at(-1);
  expectInstallRenders(join(source, tarball));
});

withRegistry
  .and(runs("git", "--version"), "git is not installed")
  .test("installed from a git URL, pomgen renders with its built-in partials", () => {
    const source = sourceCopy();
    const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"];
    run(source, "git", "init");
    run(source, "git", "add", ".");
    run(source, "git", ...settings.flatMap((setting) => ["-c", setting]), "commit", "-m", "Sources");
    expectInstallRenders(`git+${pathToFileURL(source)}`);
  });
