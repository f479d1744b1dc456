import { readlinkSync, rmdirSync, type Stats, unlinkSync } from "node:fs";
import { tolerating } from "../diagnostics/failure.js";
import { absolute, folderOf } from "../workspace/paths.js";
import { type Application, currentHash, wrote } from "./application.js";
import { lstatOrNothing, temporaryFor } from "./disk.js";
import { displace } from "./displace.js";
import { paced } from "./pace.js";

/** Looks at a path only if every folder above it is a real one: a link planted in the tree must lead nowhere. */
export function guardedLstat(out: string): (path: string) => Stats | undefined {
  const folders = new Map([["", true]]);
  function lstat(path: string): Stats | undefined {
    const folder = folderOf(path);
    if (!folders.has(folder)) folders.set(folder, lstat(folder)?.isDirectory() ?? false);
    return folders.get(folder) ? tolerating(["ENAMETOOLONG"], () => lstatOrNothing(absolute(out, path))) : undefined;
  }
  return lstat;
}

export const linkText = (file: string): string =>
  process.platform === "win32" ? readlinkSync(file).replaceAll("\\", "/") : readlinkSync(file);

/**
 * Removes what was recorded and is no longer planned, and gives those paths. It runs before anything is compared:
 * where case is ignored, a renamed file would otherwise be found under its new name and deleted under its old one.
 */
export async function prune(application: Application): Promise<string[]> {
  const { plan, before, dryRun, files, links, folders, gone, displaced } = application;
  const lstat = guardedLstat(plan.out);
  const plannedFiles = new Set([...plan.files.map(({ path }) => path), ...plan.copies]);
  const removed: string[] = [];
  function remove(path: string): void {
    if (!dryRun) unlinkSync(absolute(plan.out, path));
    gone.add(path);
  }

  for (const path of before.pending.keys()) {
    const leftover = temporaryFor(path);
    if (!plannedFiles.has(leftover) && lstat(leftover)?.isDirectory() === false) remove(leftover);
  }

  const staleFiles = [...before.files.keys()].filter((path) => !plannedFiles.has(path));
  await paced("removing", staleFiles, application, (path) => {
    const stats = lstat(path);
    if (stats?.isFile()) {
      if (wrote(application, path, currentHash(application, path, stats))) remove(path);
      else displaced.push(displace(plan.out, { path, source: null, secrets: files.get(path)?.secrets ?? [] }, dryRun));
      gone.add(path);
      removed.push(path);
    }
    files.delete(path);
  });

  for (const [path, target] of before.links) {
    if (plan.links.get(path)?.target === target) continue;
    if (lstat(path)?.isSymbolicLink() && linkText(absolute(plan.out, path)) === target) {
      remove(path);
      if (!plan.links.has(path)) removed.push(path);
    }
    links.delete(path);
  }

  const plannedFolders = new Set(plan.folders);
  for (const path of [...before.folders]
    .filter((each) => !plannedFolders.has(each))
    .sort()
    .reverse()) {
    // A folder that still holds Maven's output stays, and stays on record until it is empty.
    const stays =
      lstat(path)?.isDirectory() &&
      !dryRun &&
      !tolerating(["ENOTEMPTY", "EEXIST", "EBUSY"], () => [rmdirSync(absolute(plan.out, path))]);
    if (!stays) folders.delete(path);
    if (!stays && (!dryRun || plannedFiles.has(path))) gone.add(path);
  }
  return removed;
}
