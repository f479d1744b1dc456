import { expect, test } from "vitest";
import { pomgen } from "../support/cli.js";
import { pom, tree } from "../support/files.js";

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const loops = (body) => `${"{{#each k}}".repeat(6)}${body}${"{{/each}}".repeat(6)}`;
const keys = lines(100, (index) => `k.${index}=v`);
const template = (body) => ({ "pom.xml.hbs": pom("a", body) });
const MiB = 1024 * 1024;

test.each([
  ["a recursive partial", { ...template("{{> a}}"), "partials/a.hbs": "{{> a}}\n{{> a}}\n" }, "64 levels of partials"],
  [
    "partials that double",
    {
      ...template("{{> p0}}"),
      ...Object.fromEntries(
        Array.from({ length: 41 }, (_, i) => [`partials/p${i}.hbs`, i < 40 ? `{{> p${i + 1}}}{{> p${i + 1}}}` : ""]),
      ),
    },
    "2 million steps",
  ],
  [
    "a doubling chain of references",
    {
      ...template("<name>{{a60}}</name>"),
      "versions.properties": `a0=xx\n${lines(60, (i) => `a${i + 1}=\${a${i}}\${a${i}}`)}`,
    },
    "1 MiB for an expanded value",
  ],
  [
    "loops that explode",
    { ...template(loops(`<!-- ${"x".repeat(100)} -->`)), "versions.properties": keys },
    "64 MiB for a rendered file",
  ],
  ["loops that write little", { ...template(loops("{{this}}")), "versions.properties": keys }, "2 million steps"],
  ["loops that write nothing", { ...template(loops("")), "versions.properties": keys }, "2 million steps"],
  [
    "loops in an indented partial",
    { ...template("\n {{> a}}\n"), "partials/a.hbs": loops("\n\n\n\n"), "versions.properties": keys },
    "2 million steps",
  ],
  [
    "values that grow when escaped",
    { ...template(`<name>${"{{a}}".repeat(60)}</name>`), "versions.properties": `a=${"&".repeat(MiB)}` },
    "64 MiB for a rendered file",
  ],
  ["deeply nested blocks", template("{{#if a}}".repeat(100_000)), "500 levels"],
  ["deeply nested calls", template(`{{not ${"(not ".repeat(100_000)}`), "500 levels"],
  ["very deep XML", template(`<properties>${"<a>".repeat(1_000_000)}`), "levels of XML elements"],
  ["a huge template", template(" ".repeat(16 * MiB)), "16 MiB"],
  ["a template of millions of tags", { ...template("{{a}}".repeat(3_000_000)), "versions.properties": "a=" }, "tags"],
  ["a template of millions of calls", template("{{not a}}".repeat(1_500_000)), "tags"],
  ["a huge properties file", { ...template(""), "versions.properties": "#".repeat(16 * MiB + 1) }, "16 MiB"],
  ["millions of properties", { ...template(""), "versions.properties": "a=1\n".repeat(4 * MiB) }, "lines"],
])("%s: refused by the limit's name within a 512 MB heap", async (_, files, name) => {
  const { code, json } = await pomgen(tree(files), ["render", "--format", "json"], {
    env: { NODE_OPTIONS: "--max-old-space-size=512" },
  });
  expect(json.diagnostics).toMatchObject([{ code: "limit-exceeded", message: expect.stringContaining(name) }]);
  expect(json.diagnostics[0].file).not.toBeNull();
  expect(code).toBe(1);
});

test("an entity bomb is never expanded, and an external entity is never read", async () => {
  const entities = lines(30, (i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`);
  const doctype = `<!DOCTYPE project [<!ENTITY e0 "lol"><!ENTITY file SYSTEM "secret.txt">${entities}]>`;
  const root = tree({ "pom.xml.hbs": doctype + pom("a", "<name>&e30;&file;</name>"), "secret.txt": "classified" });
  const { code, stdout, json } = await pomgen(root, ["render", "--format", "json"], {
    env: { NODE_OPTIONS: "--max-old-space-size=512" },
  });
  expect(json.diagnostics[0]).toMatchObject({ code: "malformed-xml", file: "pom.xml.hbs" });
  expect(stdout).not.toMatch(/lollol|classified/);
  expect(code).toBe(1);
});
