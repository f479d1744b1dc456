import { existsSync, readdirSync } from "node:fs";
import type { Location } from "../workspace/locate.js";
import { packageFile } from "../workspace/package.js";
import { lstatOrNothing, stampOf } from "./disk.js";
import { lockFolder } from "./lock.js";
import { manifestFile } from "./manifest.js";

/** A look at every recorded copy, its source, and every recorded folder. */
export interface Survey {
  /** Identifies the record that was compared. */
  readonly writtenAt: number;
  /** The recorded paths that are not known to be as recorded. */
  readonly changed: ReadonlySet<string>;
}

/** A record of about 2,000 files. Below it, starting a thread costs more than it saves. */
const WORTHWHILE_BYTES = 256 * 1024;

/** Every run that changes the tree puts a ticket into the lock's folder first, and so changes this. */
function quietStamp(out: string): string | undefined {
  const stats = lstatOrNothing(lockFolder(out));
  return stats?.isDirectory() && readdirSync(lockFolder(out)).length === 0 ? stampOf(stats) : undefined;
}

/**
 * Starts the survey on a second thread, so that it runs while the workspace is loaded and planned. The function that
 * is returned waits for it. It gives nothing if the survey failed or another run has been in the tree since, and then
 * applying looks at each file itself.
 */
export async function startSurvey({ root, out }: Location): Promise<() => Promise<Survey | undefined>> {
  const isLarge = existsSync(manifestFile(out)) && (lstatOrNothing(manifestFile(out))?.size ?? 0) > WORTHWHILE_BYTES;
  const before = isLarge ? quietStamp(out) : undefined;
  if (before === undefined) return async () => undefined;
  const { Worker } = await import("node:worker_threads");
  const worker = new Worker(packageFile("dist/survey-thread.js"), { workerData: { root, out } });
  const answer = new Promise<Survey | undefined>((resolve) => {
    worker
      .once("message", resolve)
      .once("error", () => resolve(undefined))
      .once("exit", () => resolve(undefined));
  });
  // A plan with errors never asks for the answer.
  worker.unref();
  return async () => {
    worker.ref();
    const survey = await answer;
    return quietStamp(out) === before ? survey : undefined;
  };
}
