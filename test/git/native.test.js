import { expect } from "vitest";
import { edits, layouts } from "./layouts.js";
import { facts, git, render, tryGit, withGit } from "./repos.js";

withGit.test.for(Object.keys(layouts))("git sees the source, clean and then dirty, with %s", async (name) => {
  const { root, source, copy, args } = layouts[name]();
  expect(await render(root, args)).toEqual([]);
  // Unlike git status, this trusts the index as it is written.
  expect(tryGit(copy, "diff-index", "--quiet", "HEAD").status).toBe(0);
  expect(facts(source).clean).toBe(true);
  expect(facts(copy)).toEqual(facts(source));

  edits["an edited template"](source);
  expect(await render(root, args)).toEqual([]);
  expect(facts(source).describe).toMatch(/-dirty$/);
  expect(facts(copy)).toEqual(facts(source));
});

withGit.describe.for(["a repo of its own", "the workspace as a subfolder of the repo"])("with %s", (layout) => {
  withGit.test.for(Object.keys(edits))("%s shows until it is undone", async (edit) => {
    const { root, source, copy } = layouts[layout]();
    await render(root);
    edits[edit](source);
    await render(root);
    expect(facts(copy)).toEqual({ ...facts(source), clean: false });

    git(source, "reset", "--hard");
    git(source, "clean", "-df");
    await render(root);
    expect(facts(copy)).toEqual({ ...facts(source), clean: true });
  });
});
