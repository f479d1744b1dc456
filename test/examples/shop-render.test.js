import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pomgen } from "../support/cli.js";
import { example } from "../support/examples.js";
import { read, snapshot, writeTree } from "../support/files.js";
import { succeeded } from "../support/maven.js";

const render = async (shop, ...args) => succeeded(await pomgen(shop, ["render", ...args]));
const edit = (shop, path, from, to) => writeTree(shop, { [path]: read(shop, path).replace(from, to) });

/** What changes whenever an output file is written or replaced, even with the same bytes. */
function stamps(shop) {
  const found = {};
  for (const path of readdirSync(join(shop, "build"), { recursive: true })) {
    const stat = statSync(join(shop, "build", path), { bigint: true });
    if (stat.isFile() && !path.startsWith(".pomgen")) found[path.replaceAll("\\", "/")] = `${stat.ino} ${stat.mtimeNs}`;
  }
  return found;
}

async function writtenBy(shop, ...args) {
  const before = stamps(shop);
  await render(shop, ...args);
  const after = stamps(shop);
  return Object.keys({ ...before, ...after })
    .filter((path) => before[path] !== after[path])
    .sort();
}

async function renderedShop() {
  const shop = example("shop");
  await render(shop);
  return shop;
}

test.each(["shop", "minimal"])("the %s example renders without a diagnostic", async (name) => {
  expect((await render(example(name), "--format", "json")).json.diagnostics).toEqual([]);
});

test("a run with no change writes no output file", async () => {
  const shop = await renderedShop();
  expect(Object.keys(stamps(shop))).toContain("storefront/src/main/webapp/WEB-INF/web.xml");
  expect(await writtenBy(shop)).toEqual([]);
});

test.each([
  ["mysql.version", "9.5.0", ["platform/pom.xml"]],
  ["catalog-csv.version", "0.9.2", ["catalog/csv/pom.xml", "platform/bom/pom.xml"]],
  ["scm.base", "https://git.example.org", ["catalog/pom.xml", "platform/pom.xml", "storefront/pom.xml"]],
])("changing %s rewrites exactly the POMs that use it", async (key, value, poms) => {
  const shop = await renderedShop();
  edit(shop, "versions.properties", new RegExp(`^${key}=.*`, "m"), `${key}=${value}`);
  expect((await writtenBy(shop)).filter((path) => path !== "versions.properties")).toEqual(poms);
  for (const path of poms) expect(read(shop, "build", path)).toContain(value);
});

test("the repo override reaches the storefront alone", async () => {
  const shop = await renderedShop();
  expect(read(shop, "build/storefront/pom.xml")).toContain("<maven.compiler.release>17<");
  expect(read(shop, "build/platform/pom.xml")).toContain("<maven.compiler.release>11<");
});

test("the prod profile changes the database URL and nothing else", async () => {
  const shop = await renderedShop();
  expect(await writtenBy(shop, "--profile", "prod")).toEqual(["storefront/pom.xml"]);
  expect(read(shop, "build/storefront/pom.xml")).toContain(
    "mysql://db.example.com/shop?connectTimeout=5000&amp;socket",
  );
});

test("the plain POM is copied byte for byte", async () => {
  const shop = await renderedShop();
  expect(read(shop, "build/tax/pom.xml")).toBe(read(shop, "tax/pom.xml"));
});

test("faults in three repos are reported together and leave the build tree as it was", async () => {
  const shop = await renderedShop();
  const before = { files: snapshot(join(shop, "build")), stamps: stamps(shop) };
  edit(shop, "platform/pom.xml.hbs", "=spring.version", "=sprng.version");
  edit(shop, "catalog/csv/pom.xml.hbs", "{{catalog-csv.version}}", "{{catalog-csv.version}");
  edit(shop, "storefront/pom.xml.hbs", "</packaging>", "</packing>");
  // Sound changes, which must not be applied either.
  edit(shop, "versions.properties", "catalog.version=2.4.0", "catalog.version=2.5.0");
  writeTree(shop, { "tax/NOTES.txt": "new", "tax/src/test": null });

  const { code, json } = await pomgen(shop, ["render", "--format", "json"]);

  expect(code).toBe(1);
  expect(json.diagnostics.map(({ file, code }) => `${file} ${code}`).sort()).toEqual([
    "catalog/csv/pom.xml.hbs template-syntax",
    "platform/pom.xml.hbs missing-property",
    "storefront/pom.xml.hbs malformed-xml",
  ]);
  expect({ files: snapshot(join(shop, "build")), stamps: stamps(shop) }).toEqual(before);
});
