import { type Dirent, existsSync, type Stats } from "node:fs";
import { join, resolve } from "node:path";
import { globbySync } from "globby";
import picomatch from "picomatch";
import { absolute, folderOf, nameOf } from "./paths.js";

/** People write `./docs/`, `/docs` and, on Windows, `docs\old` for what the matcher calls `docs` and `docs/old`. */
export const cleanGlob = (glob: string): string =>
  glob
    .replace(/\\(?![()[\]{}!+@])/g, "/")
    .replace(/^(!?)\.?\//, "$1")
    .replace(/\/+$/, "");

/** Tests workspace paths against globs. A `!glob` takes paths out again, and a glob also matches its own text. */
export function matcher(globs: readonly string[]): (path: string) => boolean {
  const cleaned = globs.map(cleanGlob).filter((glob) => glob !== "" && glob !== "!");
  const wanted = cleaned.filter((glob) => !glob.startsWith("!"));
  if (wanted.length === 0) return () => false;
  const ignore = cleaned.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1));
  const matches = picomatch(wanted, { dot: true, ignore });
  return (path) => matches(path);
}

/** The absolute files that a path or glob names, sorted. A name that exists is never taken for a glob. */
export function filesOnDisk(folder: string, pathOrGlob: string): string[] {
  const literal = resolve(folder, pathOrGlob.replaceAll("\\", "/"));
  if (existsSync(literal)) return [literal];
  const ignore = ["**/node_modules/**", "**/.git/**"];
  return globbySync(pathOrGlob, { cwd: folder, dot: true, expandDirectories: false, ignore })
    .sort()
    .map((path) => resolve(folder, path));
}

function entry(name: string, isFile: boolean): Dirent & Stats {
  const no = (): boolean => false;
  const kinds = { isFile: () => isFile, isDirectory: () => !isFile, isSymbolicLink: no };
  return { name, ...kinds, isBlockDevice: no, isCharacterDevice: no, isFIFO: no, isSocket: no } as Dirent & Stats;
}

/** Globs over files that the walk has already found, so that the disk is read once and by one set of rules. */
export function filesAmong(root: string, paths: readonly string[], globs: readonly string[]): string[] {
  const entries = new Map([[root, entry("", false)]]);
  const children = new Map<string, Dirent[]>();
  for (const file of paths) {
    for (let path = file; !entries.has(absolute(root, path)); path = folderOf(path)) {
      const found = entry(nameOf(path), path === file);
      const parent = absolute(root, folderOf(path));
      entries.set(absolute(root, path), found);
      if (!children.get(parent)?.push(found)) children.set(parent, [found]);
    }
  }
  const stat = (file: string): Stats => {
    const found = entries.get(join(file));
    if (found) return found;
    throw Object.assign(new Error(`no ${file}`), { code: "ENOENT" });
  };
  const fs = { readdirSync: (folder: string) => children.get(folder) ?? [], lstatSync: stat, statSync: stat };
  return globbySync(globs.map(cleanGlob), { cwd: root, dot: true, expandDirectories: false, fs: fs as never });
}
