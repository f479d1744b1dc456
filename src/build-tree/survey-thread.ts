import { lstatSync, type Stats, statSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { absolute } from "../workspace/paths.js";
import { isStampedAs, stampOf } from "./disk.js";
import { readManifest } from "./manifest.js";
import type { Survey } from "./survey.js";

function look(stat: (file: string) => Stats, file: string): Stats | undefined {
  try {
    return stat(file);
  } catch {
    // It counts as changed, and the run itself looks again.
    return undefined;
  }
}

function survey(root: string, out: string): Survey | undefined {
  const stored = readManifest(out);
  if (stored.status !== "read") return undefined;
  const { manifest, writtenAt } = stored;
  const changed = new Set<string>();
  for (const path of manifest.folders) if (!look(lstatSync, absolute(out, path))?.isDirectory()) changed.add(path);
  for (const [path, { stamp, sourceStamp }] of manifest.files) {
    const source = sourceStamp === "" ? undefined : look(statSync, absolute(root, path));
    const copy = source && stampOf(source) === sourceStamp ? look(lstatSync, absolute(out, path)) : undefined;
    if (!copy || !isStampedAs(copy, stamp, writtenAt)) changed.add(path);
  }
  return { writtenAt, changed };
}

const { root, out } = workerData as { root: string; out: string };
parentPort?.postMessage(survey(root, out));
