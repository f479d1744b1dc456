import { expect, test } from "vitest";
import { planSet } from "../../src/set/set.js";
import { loadWorkspace } from "../../src/workspace/load.js";
import { pom, tree } from "../support/files.js";

const fetched = { path: "com.acme:pins:3", bytes: Buffer.from("name=theirs\n"), remote: true };

/** `order` places the fetched file among the workspace's own shared ones. */
async function setName(order, folder) {
  const cwd = tree({
    "pomgen.json": '{ "properties": ["versions.properties"] }',
    "versions.properties": "",
    "a/pom.xml.hbs": pom("a", "<name>{{name}}</name>"),
  });
  const loaded = await loadWorkspace({ cwd });
  const workspace = { ...loaded, properties: { ...loaded.properties, shared: order(loaded.properties.shared) } };
  return planSet(workspace, { assignments: [{ key: "name", value: "ours" }], folder, add: false }, { cwd });
}

const first = (own) => [fetched, ...own];
const last = (own) => [...own, fetched];

test("a fetched pin is refused, and the override on offer changes the POM", async () => {
  const { files, diagnostics } = await setName(first);
  expect(files).toEqual([]);
  expect(diagnostics).toMatchObject([{ code: "uneditable-source", hint: expect.stringContaining("--in . name=") }]);
  expect(diagnostics[0].message).toContain("com.acme:pins:3");
  expect(await setName(first, ".")).toMatchObject({
    changes: [{ file: "versions.properties", action: "add" }],
    affected: [{ path: "a/pom.xml" }],
  });
});

test("a file that the fetched one would hide is not offered as its override", async () => {
  for (const folder of [undefined, "."]) {
    expect((await setName(last, folder)).diagnostics).toMatchObject([
      { code: "uneditable-source", hint: expect.stringMatching(/move that file to the end.*--in REPO/) },
    ]);
  }
  expect((await setName(last, "a")).affected).toHaveLength(1);
});
