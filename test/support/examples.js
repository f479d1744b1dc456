import { cpSync } from "node:fs";
import { join } from "node:path";
import { projectRoot, tree } from "./files.js";

/** A copy of `examples/<name>` that is removed when the test ends, without a build tree left by someone trying it. */
export function example(name) {
  const source = join(projectRoot, "examples", name);
  const copy = tree();
  cpSync(source, copy, { recursive: true, filter: (path) => path !== join(source, "build") });
  return copy;
}
