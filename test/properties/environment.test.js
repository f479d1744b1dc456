import { parse } from "dotenv";
import { expect, test } from "vitest";
import { forms, load, places } from "./fixtures.js";

const withDotenv = (content) => load("", { dotenv: { ".env": content } });
const variable = (properties, name) => properties.scopeFor("").resolve(`env.${name}`)?.value;

test("the process wins over --dotenv, .env.<profile> and .env, and is left alone", () => {
  const env = Object.freeze({ A: "process", EMPTY: "" });
  const properties = load("", {
    dotenv: {
      ".env": "A=1\nB=1\nC=1\nD=1\nEMPTY=1\nPOMGEN_PROBE=1",
      ".env.prod": "A=2\nB=2\nC=2",
      "ci.env": "A=3\nB=3",
    },
    env,
  });
  const names = ["A", "B", "C", "D", "EMPTY", "UNSET", "constructor"];
  expect(names.map((name) => variable(properties, name))).toEqual(["process", "3", "2", "1", "", undefined, undefined]);
  expect(process.env.POMGEN_PROBE).toBeUndefined();
});

test("the environment never overrides a pin and is not listed", () => {
  const scope = load("V=pin\nenv.W=pin", { env: { V: "x", W: "x", X: "x" } }).scopeFor("");
  expect([scope.resolve("V").value, scope.resolve("env.W").value, scope.resolve("X")]).toEqual([
    "pin",
    "pin",
    undefined,
  ]);
  expect(scope.keys()).toEqual(["V", "env.W"]);
});

test("a variable is not expanded, and is a secret of every value it went into", () => {
  const scope = load("a=u:${env.PASS}${env.EMPTY}\nb=${a}@host\nc=${d:${env.PASS}}\nd=1", {
    env: { PASS: "p${d}", EMPTY: "" },
  }).scopeFor("");
  expect(scope.resolve("b")).toMatchObject({ value: "u:p${d}@host", secrets: ["p${d}"] });
  expect(scope.resolve("env.PASS").secrets).toEqual(["p${d}"]);
  expect(scope.resolve("c").secrets).toEqual([]);
});

test("an unset variable fails only the values that need it, at its reference", () => {
  const properties = load("a=x${env.TOKEN}\nb=${a}\nc=${env.TOKEN:none}");
  const scope = properties.scopeFor("");
  expect([...properties.diagnostics, ...scope.diagnostics()]).toEqual([]);
  expect(scope.resolve("b").failure).toMatchObject({
    code: "missing-property",
    message: 'no property "env.TOKEN"',
    hint: "set TOKEN in the environment or in .env, or give a default: ${env.TOKEN:fallback}",
    line: 1,
    column: 6,
  });
  expect(scope.resolve("c").value).toBe("none");
});

const sample = `OWNER=José €
# comment
export URL = https://host/?a=b  # comment
SINGLE='a#b\\n'
DOUBLE="a\\nb" # comment
TICKS=\`it's "x"\`
ESCAPED="a\\"b"
YAML: 1.10
EMPTY=
NOTHING= # comment
CERT="one
not a line
INNER=x"
DIR="C:\\dir\\"
a.b-c=last`;

test.each(forms)("a .env file in %s reads as dotenv reads it in UTF-8", (_, save) => {
  const properties = withDotenv(save(sample));
  const expected = Object.entries(parse(sample));
  expect(expected).toHaveLength(12);
  expect(expected.map(([name]) => [name, variable(properties, name)])).toEqual(expected);
  expect(variable(properties, "INNER")).toBeUndefined();
  expect(properties.diagnostics).toEqual([]);
});

test("__proto__ is an ordinary variable", () => {
  expect(variable(withDotenv("__proto__=1"), "__proto__")).toBe("1");
});

test.each([
  ["hunter2", "warning dotenv-syntax 2:1"],
  ["MY KEY=hunter2", "warning dotenv-syntax 2:1"],
  ["set KEY=hunter2", "warning dotenv-syntax 2:1"],
  ["$env:KEY='hunter2'", "warning dotenv-syntax 2:1"],
  ["KEY:hunter2", "warning dotenv-syntax 2:1"],
  ["KEY=hunter2#hunter2", "warning dotenv-syntax 2:1"],
  ['KEY="hunter2', "warning dotenv-syntax 2:1"],
  ["hunter2=\nhunter2=", "warning duplicate-property 3:1"],
  ["<<<<<<< hunter2\nA=hunter2\n=======\nA=2\n>>>>>>> b", "error merge-conflict 2:1"],
  ["KEY=hunter2\0", "error invalid-encoding 2:12"],
])("%j is reported without a word of it", (line, place) => {
  const properties = withDotenv(`A=1\n${line}\nZ=1`);
  expect(places(properties)).toEqual([place]);
  expect(JSON.stringify(properties.diagnostics)).not.toContain("hunter2");
});

test("a bad line does not swallow the next one", () => {
  expect(variable(withDotenv("A:\nB=1"), "B")).toBe("1");
});

test("a variable of more than 1 MiB is refused", () => {
  expect(places(withDotenv(`A="${"x".repeat(2 ** 20)}x"`))).toEqual(["error limit-exceeded 1:1"]);
});
