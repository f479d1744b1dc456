import { lstatSync, type Stats, statSync } from "node:fs";
import { workerData } from "node:worker_threads";
import { absolute } from "../workspace/paths.js";
import { isStampedAs, stampOf } from "./disk.js";
import { readManifest } from "./manifest.js";
import type { SurveyTask } from "./survey.js";

function look(stat: (file: string) => Stats, file: string): Stats | undefined {
  try {
    return stat(file);
  } catch {
    // It gets no mark, and the run itself looks again.
    return undefined;
  }
}

function survey({ root, out, recordedAt, marks }: SurveyTask): void {
  const stored = readManifest(out);
  if (stored.status !== "read" || stored.writtenAt !== recordedAt) return;
  const { folders, files } = stored.manifest;
  for (const [index, path] of [...folders].entries()) {
    if (look(lstatSync, absolute(out, path))?.isDirectory()) Atomics.store(marks, index, 1);
  }
  // From the end, because the run does not wait: it starts at the front, and the two meet.
  for (const [index, [path, { stamp, sourceStamp }]] of [...[...files].entries()].reverse()) {
    const source = sourceStamp === "" ? undefined : look(statSync, absolute(root, path));
    const copy = source && stampOf(source) === sourceStamp ? look(lstatSync, absolute(out, path)) : undefined;
    if (copy && isStampedAs(copy, stamp, recordedAt)) Atomics.store(marks, folders.size + index, 1);
  }
}

survey(workerData as SurveyTask);
