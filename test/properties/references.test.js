import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { load, places } from "./fixtures.js";

const scopeOf = (text, layers) => load(text, layers).scopeFor("");
const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");

test.each([
  ["${b}-${b}", "B-B"],
  ["${alias}", "B"],
  ["${b:other}", "B"],
  ["${empty:other}", ""],
  ["${none:}", ""],
  ["${none:${gone:${b}}}", "B"],
  ["${none:http://host:80}", "http://host:80"],
  ["${none:{x}}", "{x}"],
  ["${none:$${b}}", "${b}"],
  ["${b:${env.UNSET}}", "B"],
  ["${b:${a}}", "B"],
  ["$${b}", "${b}"],
  ["${literal}", "${b}"],
  ["$$ $b {b} a:b } $", "$$ $b {b} a:b } $"],
  ["${project.version}/${b}", "${project.version}/B"],
  ["${}", "${}"],
  ["${pin.${b}}", "picked"],
  ["${other.${b}}", "${other.B}"],
  ["${org.slf4j:api}", "2.0"],
  ["${constructor}", "${constructor}"],
])("%s gives %j", (value, expected) => {
  const properties = load(`a=${value}\nb=B\nalias=\${b}\nempty=\nliteral=$\${b}\npin.B=picked\norg.slf4j\\:api=2.0`);
  const resolved = properties.scopeFor("").resolve("a");
  expect([resolved.value, resolved.failure]).toEqual([expected, undefined]);
  expect([...properties.diagnostics, ...properties.scopeFor("").diagnostics()]).toEqual([]);
});

test("a value lists the keys it refers to directly, those in an unused default included", () => {
  const { references } = scopeOf("a=${b:${c:${env.D}}}${b}$${e}\nb=${f}\nf=1").resolve("a");
  expect(references.toSorted()).toEqual(["b", "c", "env.D"]);
});

test("an unclosed reference stays text, with a warning", () => {
  const properties = load("b=1\na=${b}-${b");
  expect(properties.scopeFor("").resolve("a").value).toBe("1-${b");
  expect(places(properties)).toEqual(["warning unclosed-reference 2:3"]);
});

describe("cycles", () => {
  test("are one error that shows the chain, used or not, and fail every key that leads into them", () => {
    const scope = scopeOf("user=${c}\nc=${a}\na=x${b}\nb=${env.UNSET}${c}\nfine=1");
    expect(scope.diagnostics()).toMatchObject([
      { code: "property-cycle", message: "values refer to each other: a -> b -> c -> a", line: 3, column: 6 },
    ]);
    for (const key of ["user", "a", "b", "c"]) expect(scope.resolve(key).failure).toBe(scope.diagnostics()[0]);
    expect(scope.resolve("fine").failure).toBeUndefined();
  });

  test("an override that refers to itself is a cycle in its own folder only", () => {
    const properties = load("v=1", { overrides: { repo: "v=${v}-SNAPSHOT" } });
    expect(properties.scopeFor("").diagnostics()).toEqual([]);
    expect(properties.scopeFor("repo").diagnostics()).toMatchObject([
      { file: "repo/versions.properties", hint: expect.stringContaining("never the one it overrides") },
    ]);
  });

  test("one in -D names the option", () => {
    expect(scopeOf("", { defines: { a: "${a}" } }).diagnostics()).toMatchObject([
      { file: null, message: "values refer to each other: a -> a (in -D a)" },
    ]);
  });

  test("a very long one is still a cycle, with a short message", () => {
    const [cycle, ...rest] = scopeOf(lines(20_000, (i) => `k${i}=\${k${(i + 1) % 20_000}}`)).diagnostics();
    expect(cycle.message).toMatch(/k0 -> k1 .* k8 -> \(19990 more\) -> k19999 -> k0$/);
    expect(rest).toEqual([]);
  });
});

describe("limits", () => {
  test("a doubling chain is refused where it passes 1 MiB", () => {
    const scope = scopeOf(`k0=x\n${lines(100, (i) => `k${i + 1}=\${k${i}}\${k${i}}`)}`);
    expect(scope.resolve("k100").failure).toMatchObject({
      code: "limit-exceeded",
      line: 22,
      message: 'the value of "k21" exceeds the limit of 1 MiB for an expanded value',
    });
    expect(scope.resolve("k20").value).toHaveLength(2 ** 20);
  });

  test("a doubling chain of empty values is resolved, each key once", () => {
    const resolved = scopeOf(`k0=\n${lines(400, (i) => `k${i + 1}=\${k${i}}\${k${i}}`)}`).resolve("k400");
    expect([resolved.value, resolved.failure]).toEqual(["", undefined]);
  });

  test("a value that is far too long as written is refused when its file is read", () => {
    expect(places(load(`b=1\na=${"\\".repeat(2 ** 23)}`))).toEqual(["error limit-exceeded 2:1"]);
  });

  test("a value is measured in bytes", () => {
    expect(scopeOf(`a=${"é".repeat(2 ** 19 + 1)}`).resolve("a").failure.code).toBe("limit-exceeded");
  });

  test.each(["k300", "k20000"])("500 levels resolve and 501 do not, with %s asked for first", (first) => {
    const scope = scopeOf(`k0=x\n${lines(20_000, (i) => `k${i + 1}=\${k${i}}`)}`);
    scope.resolve(first);
    expect(scope.resolve("k500").value).toBe("x");
    expect(scope.resolve("k501").failure.message).toContain("500 levels of references");
  });

  test("deeply nested defaults are refused and do not overflow the stack", () => {
    const nested = (depth) => scopeOf(`a=${"${x:".repeat(depth)}1${"}".repeat(depth)}`).resolve("a");
    expect(nested(500).value).toBe("1");
    expect(nested(50_000).failure.message).toContain("500 levels of references");
  });
});

test("values and failures do not depend on the order in which keys are asked for", () => {
  const keys = ["a", "b", "c", "d", "e"];
  const unit = fc.constantFrom(
    ...keys.map((key) => `\${${key}}`),
    "x",
    "y",
    "z",
    "${no:",
    "${a:",
    "}",
    "}",
    "${env.NO}",
  );
  const values = fc.array(fc.string({ unit, maxLength: 3 }), { minLength: 5, maxLength: 5 });
  fc.assert(
    fc.property(values, fc.shuffledSubarray(keys), (texts, order) => {
      const text = keys.map((key, i) => `${key}=${texts[i]}`).join("\n");
      const warmed = scopeOf(text);
      for (const key of order) warmed.resolve(key);
      for (const key of keys) {
        const [{ value, failure }, fresh] = [warmed.resolve(key), scopeOf(text).resolve(key)];
        expect([value, failure]).toEqual([fresh.value, fresh.failure]);
      }
    }),
    { seed: 11, numRuns: 1000 },
  );
});

test("a folder, which reuses results from above, sees what one scope of the same files sees", () => {
  const keys = ["a", "b", "c", "d", "a:b"];
  const unit = fc.constantFrom(
    "a",
    "b",
    "${a}",
    "${b}",
    "${c}",
    "${d:x}",
    "${a:b}",
    "${${c}}",
    "${d:${b}}",
    "${env.NO}",
  );
  const line = fc.tuple(fc.constantFrom(...keys), fc.string({ unit, maxLength: 2 }));
  const text = fc
    .array(line, { maxLength: 3 })
    .map((pins) => pins.map(([k, v]) => `${k.replace(":", "\\:")}=${v}`).join("\n"));
  const seen = (scope) => ({
    cycles: scope
      .diagnostics()
      .map(({ message }) => message)
      .sort(),
    values: keys.map((key) => [scope.resolve(key)?.value, scope.resolve(key)?.failure?.message]),
  });
  fc.assert(
    fc.property(text, text, text, text, (root, repo, module, profile) => {
      const layered = load(root, { overrides: { r: repo, "r/m": module }, profile: { "": profile } });
      const flat = load([root, repo, module, profile].join("\n"));
      expect(seen(layered.scopeFor("r/m"))).toEqual(seen(flat.scopeFor("")));
    }),
    { seed: 13, numRuns: 2000 },
  );
});
