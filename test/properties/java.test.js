import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { appendProperties } from "../../src/properties/edit.js";
import { parseProperties } from "../../src/properties/parse.js";
import { exec } from "../support/cli.js";
import { projectRoot, tree } from "../support/files.js";
import { requires, runs } from "../support/requires.js";
import { file, javaTexts, pairs } from "./fixtures.js";

const { test } = requires(runs("javac", "-version"), "no JDK is installed");

async function readWithJava(texts) {
  const cases = texts.map((text) => `${Buffer.from(text).toString("base64")}\n`).join("");
  const program = join(projectRoot, "test/properties/ReadProperties.java");
  const { code, stdout, stderr } = await exec("java", ["-XX:TieredStopAtLevel=1", program, "cases"], {
    cwd: tree({ cases }),
  });
  expect(code, stderr).toBe(0);
  return stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** What Java would read: pomgen's value, and the unescaped blanks that stand between it and the end of its entry. */
function withTrailingBlanks({ key, value, valueSpan, span }) {
  const rest = span.source.text.slice(valueSpan.offset + valueSpan.length, span.offset + span.length);
  return [key, value + rest.replace(/\\(?:(?:\r\n?|\n)[ \t\f]*|$)|[\r\n]/g, "")];
}

test("generated files read as java.util.Properties reads them, and Java reads what pomgen writes", async () => {
  const texts = fc.sample(javaTexts, { seed: 20_240_611, numRuns: 20_000 });
  const anything = fc.oneof(javaTexts, fc.string({ unit: "binary" }));
  const written = fc.sample(fc.tuple(anything, anything), { seed: 7, numRuns: 2000 });
  const java = await readWithJava([
    ...texts,
    ...written.map(([key, value, comments = []]) => appendProperties(file(""), [{ key, value, comments }]).bytes),
  ]);

  let refused = 0;
  let trimmed = 0;
  for (const [i, text] of texts.entries()) {
    const parsed = parseProperties(file(text));
    const malformed = parsed.diagnostics.some(({ code }) => code === "malformed-escape");
    expect(malformed ? null : parsed.entries.map(withTrailingBlanks), JSON.stringify(text)).toEqual(java[i]);
    if (malformed) {
      refused++;
      continue;
    }
    for (const [n, [, value]] of pairs(parsed).entries()) {
      const dropped = java[i][n][1].slice(value.length);
      if (dropped === "") continue;
      expect(dropped).toMatch(/^[ \t\f]+$/);
      trimmed++;
    }
  }
  // The generator must reach both special cases, or the comparison proves little.
  expect(refused).toBeGreaterThan(50);
  expect(trimmed).toBeGreaterThan(500);
  expect(java.slice(texts.length)).toEqual(written.map((pair) => [pair]));
});
