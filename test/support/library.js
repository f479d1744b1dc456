import { join } from "node:path";
import { applyPlan, loadWorkspace, planRender } from "../../src/index.js";
import { snapshot, tree } from "./files.js";

/** Loads and plans in this process, with an empty environment unless one is given. */
export const plan = async (root, { sources, ...options } = {}) =>
  planRender(await loadWorkspace({ cwd: root, workspace: root, env: {}, ...options }), { sources });

export const render = async (root, { dryRun, ...options } = {}) => applyPlan(await plan(root, options), { dryRun });

export const textOf = (planned, path) => {
  const file = planned.files.find((each) => each.path === path);
  return file && Buffer.from(file.bytes).toString();
};

/** `file:line:column code` for each diagnostic. */
export const places = ({ diagnostics }) =>
  diagnostics.map(({ file, line, column, code }) => `${[file, line, column].filter(Boolean).join(":")} ${code}`.trim());

/** A build tree without pomgen's state. */
export const content = (out) => snapshot(out, { skip: [".pomgen"] });

/** What a first render of the workspace gives. */
export async function freshContent(root, options) {
  const out = join(tree(), "fresh");
  await render(root, { ...options, out });
  return content(out);
}
