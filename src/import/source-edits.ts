import { mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { lstatOrNothing, writeAtomically } from "../build-tree/disk.js";
import { error, inFile } from "../diagnostics/diagnostic.js";
import { PomgenError } from "../diagnostics/failure.js";
import { physicalPath } from "../workspace/paths.js";

/** A source file to create, or to add to. */
export interface SourceEdit {
  /** Relative to the workspace, with `/`. */
  readonly path: string;
  readonly bytes: Uint8Array;
  /** What the file held when the edit was planned. Absent for a new file. */
  readonly before?: Uint8Array;
  /** The permission bits of a new file. */
  readonly mode?: number;
}

/** Refuses edits that would replace anything but what they were planned from. */
export function checkEdits(root: string, edits: readonly SourceEdit[], hint: string): void {
  const problems = edits.flatMap(({ path, before }) => {
    const file = join(root, path);
    if (before ? readFileSync(file).equals(before) : !lstatOrNothing(file)) return [];
    return [
      inFile(path, error("file-exists", `${path} ${before ? "changed during the run" : "is already there"}`, hint)),
    ];
  });
  if (problems.length > 0) throw new PomgenError(problems, 2);
}

/** Writes in the order given, each file in one step. */
export function writeEdits(root: string, edits: readonly SourceEdit[]): void {
  for (const { path, bytes, before, mode } of edits) {
    // A shared file may be a link into another checkout, and must stay one.
    const file = before ? physicalPath(join(root, path)) : join(root, path);
    if (!before) mkdirSync(dirname(file), { recursive: true });
    writeAtomically(file, bytes, before ? (lstatOrNothing(file)?.mode ?? 0o666) & 0o777 : mode);
  }
}
