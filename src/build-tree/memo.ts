import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { packageVersion } from "../workspace/package.js";
import { ensureOwnFolder, hashBytes, hashOnce, lstatOrNothing, writeAtomically } from "./disk.js";
import { recordsFolder } from "./manifest.js";

/** One document as an earlier run made it. */
export interface MemoEntry {
  /** Of all that it was made from. */
  readonly digest: string;
  /** What its template asked for. */
  readonly reads: Reads;
  /** Its POM as JSON, less the references that cannot name a project of the workspace. */
  readonly outline: string;
  /** A hash of the outline that does not change when its parts only move. */
  readonly shape: string;
  readonly bytes: Uint8Array;
}

export interface Reads {
  /** Those that nothing defines too. */
  readonly keys: readonly string[];
  readonly listsKeys: boolean;
  readonly listsModules: boolean;
}

/** A cache, and no record: without it a run is slower, and no different. */
export interface Memo {
  /** By the path of the source. */
  readonly entries: ReadonlyMap<string, MemoEntry>;
  /** The artifact ids that counted as the workspace's own when the POMs were cut down. */
  readonly artifactIds: readonly string[];
  /** How the projects belonged together, with a digest of all that this followed from. */
  readonly layout?: { readonly digest: string; readonly projects: readonly string[]; readonly aggregator?: string };
}

export const EMPTY_MEMO: Memo = { entries: new Map(), artifactIds: [] };

type Row = [path: string, digest: string, reads: Reads, outline: string, shape: string, length: number, hash: string];

const memoFile = (out: string): string => join(recordsFolder(out), "memo");

/** Only the build of pomgen that wrote a memo reads it. In the bundle, a file's name holds a hash of its code. */
const sealOf = (index: Uint8Array): string => `${packageVersion()} ${basename(import.meta.url)} ${hashBytes(index)}`;

/** The file is a seal on one line, the sealed index as JSON on the next, and then the documents' bytes. */
export function readMemo(out: string): Memo {
  let file: Buffer;
  try {
    if (!lstatOrNothing(memoFile(out))?.isFile()) return EMPTY_MEMO;
    file = readFileSync(memoFile(out));
  } catch {
    // Whatever is wrong with the tree is for applying to report.
    return EMPTY_MEMO;
  }
  const start = file.indexOf("\n") + 1;
  let offset = file.indexOf("\n", start) + 1;
  const index = file.subarray(start, offset);
  if (file.toString("utf8", 0, start - 1) !== sealOf(index)) return EMPTY_MEMO;
  const { rows, ...rest } = JSON.parse(index.toString()) as Omit<Memo, "entries"> & { rows: Row[] };
  const entries = new Map<string, MemoEntry>();
  for (const [path, digest, reads, outline, shape, length, hash] of rows) {
    const bytes = file.subarray(offset, offset + length);
    if (hashOnce(bytes) !== hash) return EMPTY_MEMO;
    entries.set(path, { digest, reads, outline, shape, bytes });
    offset += length;
  }
  return { ...rest, entries };
}

export function writeMemo(out: string, { entries, ...rest }: Memo): void {
  const rows = Array.from(
    entries,
    ([path, { digest, reads, outline, shape, bytes }]): Row => [
      path,
      digest,
      reads,
      outline,
      shape,
      bytes.length,
      hashOnce(bytes),
    ],
  );
  const index = Buffer.from(`${JSON.stringify({ ...rest, rows })}\n`);
  const parts = [Buffer.from(`${sealOf(index)}\n`), index, ...Array.from(entries.values(), ({ bytes }) => bytes)];
  ensureOwnFolder(recordsFolder(out));
  writeAtomically(memoFile(out), Buffer.concat(parts), 0o600);
}
