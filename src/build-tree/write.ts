import * as fs from "node:fs";
import { sep } from "node:path";
import { absolute } from "../workspace/paths.js";
import type { Application } from "./application.js";
import { type Changes, settledStamp } from "./compare.js";
import { hashBytes, hashFile, replaceFile, SMALL_FILE, stampOf, writeAtomically } from "./disk.js";
import type { FileRecord } from "./manifest.js";
import { paced } from "./pace.js";

/** A copy can be written by its owner even if the source cannot. */
const writable = (mode: number): number => (mode & 0o777) | 0o600;

/** A clone where the file system has them. It keeps the source's mode, and on some systems its time. */
function copyLarge(source: string, file: string, mode: number): string {
  return replaceFile(file, (temporary) => {
    fs.copyFileSync(source, temporary, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
    fs.chmodSync(temporary, writable(mode));
    fs.utimesSync(temporary, new Date(), new Date());
    return hashFile(temporary);
  });
}

function copy(source: string, file: string, replaces: boolean): FileRecord {
  const [readAt, stats] = [Date.now(), fs.statSync(source)];
  let hash: string;
  if (stats.size > SMALL_FILE) hash = copyLarge(source, file, stats.mode);
  else {
    const bytes = fs.readFileSync(source);
    hash = hashBytes(bytes);
    // A new small file is written directly, which saves a rename; the record of pending files covers a crash.
    if (replaces || file.endsWith(".xml")) writeAtomically(file, bytes, writable(stats.mode));
    else fs.writeFileSync(file, bytes, { flag: "wx", mode: writable(stats.mode) });
  }
  return { hash, stamp: stampOf(fs.lstatSync(file)), sourceStamp: settledStamp(stats, readAt), secrets: [] };
}

/** Carries the changes out. The POMs come last, so that a run that dies early leaves no new POM over old sources. */
export async function writeChanges(application: Application, changes: Changes): Promise<void> {
  const { root, out, links } = application.plan;
  await paced("writing", changes.folders, application, (path) => fs.mkdirSync(absolute(out, path)));
  await paced("writing", changes.copies, application, ({ path, replaces }) => {
    application.files.set(path, copy(absolute(root, path), absolute(out, path), replaces));
  });
  for (const path of changes.links) {
    const link = links.get(path);
    if (link) fs.symlinkSync(link.target.replaceAll("/", sep), absolute(out, path), link.toFolder ? "dir" : "file");
  }
  await paced("writing", changes.files, application, ({ file: { path, bytes, mode }, hash, secrets }) => {
    const file = absolute(out, path);
    writeAtomically(file, bytes, writable(mode));
    application.files.set(path, { hash, stamp: stampOf(fs.lstatSync(file)), sourceStamp: "", secrets });
  });
}
