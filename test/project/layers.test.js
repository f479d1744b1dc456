import * as fs from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { findCycles } from "../../src/pom/cycles.js";
import { projectRoot, read } from "../support/files.js";

const files = fs
  .readdirSync(join(projectRoot, "src"), { recursive: true })
  .flatMap((path) => (path.endsWith(".ts") ? path.replaceAll("\\", "/") : []));

const imports = files.flatMap((from) =>
  [...read(projectRoot, "src", from).matchAll(/(?:from |import\()"(\.[^"]*)\.js"/g)].map(([, path]) => ({
    from,
    to: `${posix.join(posix.dirname(from), path)}.ts`,
  })),
);

const folderOf = (path) => path.split("/")[0];

/** From the top down, as the architecture page lists them. */
const layers = [
  .../## Layers(.*?)\n## /s.exec(read(projectRoot, "docs/architecture.md"))[1].matchAll(/^\| (`.*?`) \|/gm),
].map(([, cell]) => cell.replaceAll("`", "").split(", "));
const depthOf = (path) => (path === "index.ts" ? 0 : layers.findIndex((layer) => layer.includes(folderOf(path))));

test("every folder has its layer, and no import points upward", () => {
  expect(files.filter((path) => depthOf(path) < 0)).toEqual([]);
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter(({ from, to }) => depthOf(to) < depthOf(from))).toEqual([]);
});

test("no folders import each other in a circle", () => {
  const edges = imports
    .map(({ from, to }) => ({ from: folderOf(from), to: folderOf(to), by: from }))
    .filter(({ from, to }) => from !== to);
  expect(findCycles(files.map(folderOf), (folder) => edges.filter(({ from }) => from === folder))).toEqual([]);
});

test("every file is reached from an entry point", () => {
  const reached = new Set([
    "cli/main.ts",
    "index.ts",
    "build-tree/survey-thread.ts",
    "build-tree/copy-thread.ts",
    "cli/text-width.ts",
    "template/handlebars.d.ts",
  ]);
  for (const path of reached) for (const { from, to } of imports) if (from === path) reached.add(to);
  expect(files.filter((path) => !reached.has(path))).toEqual([]);
});
