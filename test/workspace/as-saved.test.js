import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { pom, read, tree, writeTree } from "../support/files.js";
import { places, plan, render, textOf } from "../support/library.js";

const files = {
  "pomgen.json": '{\n  // café\n  "properties": ["pins é.properties",],\n  /* why */ "out": "out",\n}\n',
  "pins é.properties": "# café\nname=Zoë ${env.WHO} \\\n  Müller\n",
  ".env": "# café\nOTHER=1\nWHO=René\n",
  "partials/name.hbs": "{{#if name}}\n<name>{{name}} é</name>\n{{/if}}\n",
  "pom.xml.hbs": `<?xml version="1.0" encoding="UTF-8"?>\n${pom("a", "{{> name}}\n  <description>à</description>")}`,
};
const expected = `<?xml version="1.0" encoding="UTF-8"?>\n${pom("a", "<name>Zoë René Müller é</name>\n  <description>à</description>")}`;

const forms = {
  "a BOM": (text) => `\uFEFF${text}`,
  "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no final newline": (text) => text.trimEnd(),
};

describe.each(Object.keys(files))("%s", (path) => {
  test.each(Object.keys(forms))("gives the same POM with %s", async (form) => {
    const planned = await plan(tree({ ...files, [path]: forms[form](files[path]) }));
    expect(planned.diagnostics).toEqual([]);
    // The output is the template's text: its BOM and its line ends stay. Its encoding is the declared one.
    const keepsForm = path === "pom.xml.hbs" && typeof forms[form]("") === "string";
    expect(textOf(planned, "pom.xml")).toBe(keepsForm ? forms[form](expected) : expected);
  });
});

test.each(["with space", "café", "[brackets]", "(a|b) {c,d} !", "#hash", "100%"])(
  "a workspace, repo, partial and file may be called %j",
  async (name) => {
    const root = join(
      tree({
        [`${name}/pomgen.json`]: JSON.stringify({
          properties: [`${name}.properties`],
          partials: `p ${name}`,
          groups: { g: [name] },
          exclude: [`x ${name}`],
        }),
        [`${name}/${name}.properties`]: "v=1",
        [`${name}/p ${name}/${name}.hbs`]: "<name>{{v}}</name>",
        [`${name}/x ${name}/pom.xml.hbs`]: "{{broken",
        [`${name}/${name}/pom.xml.hbs`]: pom("a", `{{> "${name}"}}`),
        [`${name}/${name}/${name}.txt`]: "source",
      }),
      name,
    );
    await render(root);
    expect(read(root, "build", name, "pom.xml")).toBe(pom("a", "<name>1</name>"));
    expect(read(root, "build", name, `${name}.txt`)).toBe("source");
  },
);

describe("a broken config is an error at its place", () => {
  test.each([
    ['{ "propertys": [] }', "1:3", 'did you mean "properties"?'],
    ['{ "properties": [{ "path": "a", "optinal": true }] }', "1:33", 'did you mean "optional"?'],
    ['{ "properties": [{ "path": "a", "optional": "yes" }] }', "1:45", ""],
    ['{ "exclude": "docs" }', "1:14", ""],
    ['{ "out": "" }', "1:10", ""],
    ['{ "out": "a",\n  "out": "b" }', "2:3", "keep one"],
    ['{ "out": "..\\out" }', "1:10", "write paths with /"],
    ["{ “out”: “a” }", "1:3", "straight double quotes"],
    ["[]", "1:1", ""],
  ])("%s", async (config, place, hint) => {
    const failure = await plan(tree({ "pomgen.json": config })).catch((thrown) => thrown);
    expect(places(failure)).toEqual([`pomgen.json:${place} invalid-config`]);
    expect([failure.exitCode, failure.diagnostics[0].hint]).toEqual([1, expect.stringContaining(hint)]);
  });

  test("as is a file or folder that it names in vain", async () => {
    const config = '{ "properties": ["absent/*.properties"],\n  "partials": "absent" }';
    const planned = await plan(tree({ "pomgen.json": config, "pom.xml.hbs": pom("a"), "versions.properties": "" }));
    expect(places(planned)).toEqual([
      "pomgen.json:1:18 missing-file",
      "pomgen.json:2:15 missing-file",
      "versions.properties ignored-properties",
    ]);
  });
});

test("a glob for properties never finds their copies in the build tree", async () => {
  const root = tree({
    "pomgen.json": '{ "properties": ["**/*.pins"] }',
    "a.pins": "v=1",
    "pom.xml.hbs": pom("a", "<name>{{v}}</name>"),
  });
  await render(root, { out: "z" });
  writeTree(root, { "a.pins": "v=2" });
  expect(textOf(await plan(root), "pom.xml")).toContain("<name>2</name>");
});

test("a properties file that cannot be decoded is one error, not one for each use", async () => {
  const planned = await plan(
    tree({
      "versions.properties": Buffer.from([0xff, 0xfe, 0x61]),
      "pom.xml.hbs": pom("a", "<name>{{a}}{{b}}</name>"),
    }),
  );
  expect(planned.diagnostics.map(({ code }) => code)).toEqual(["invalid-encoding"]);
});
