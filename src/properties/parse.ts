import { atSpan, type Diagnostic, warning } from "../diagnostics/diagnostic.js";
import { lineAt } from "../diagnostics/span.js";
import type { InputFile } from "../workspace/inputs.js";
import { type DecodedText, decodeText } from "../workspace/text.js";
import type { Entry, Reading } from "./entry.js";
import { readJavaDialect } from "./java-dialect.js";
import { mergeConflicts } from "./lines.js";
import { isSectioned, readSectionedDialect } from "./sectioned-dialect.js";

export type Dialect = "java" | "sectioned";

export interface PropertiesFile extends Reading {
  /** Absent when the file cannot be decoded. */
  readonly source?: DecodedText;
  readonly dialect: Dialect;
}

function* repeatedKeys(entries: readonly Entry[]): Generator<Diagnostic> {
  const seen = new Map<string, Entry>();
  for (const entry of entries) {
    const earlier = seen.get(entry.key)?.keySpan;
    seen.set(entry.key, entry);
    if (!earlier) continue;
    const message = `"${entry.key}" is already set on line ${lineAt(earlier.source, earlier.offset).line}`;
    yield atSpan(entry.keySpan, warning("duplicate-property", message, "the last one wins; delete the other"));
  }
}

function* suspiciousKeys(entries: readonly Entry[]): Generator<Diagnostic> {
  for (const { key, keySpan } of entries) {
    // Pasting from a web page brings no-break spaces, and joining two files leaves a BOM in the middle.
    const invisible = /[\u00a0\u2007\u200b\u202f\u2060\ufeff]/.exec(key)?.[0];
    if (invisible) {
      const name = `U+${invisible.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
      const message = `this key holds the invisible character ${name}`;
      yield atSpan(keySpan, warning("suspicious-key", message, "delete the line and type it again"));
    } else if (key === "") {
      const hint = "write key=value, or start a comment with #";
      yield atSpan({ ...keySpan, length: 1 }, warning("suspicious-key", "this line has no key", hint));
    }
  }
}

/** Reads one properties file in its encoding and dialect. Repeated keys are all listed. */
export function parseProperties(file: InputFile): PropertiesFile {
  const { source, diagnostics } = decodeText(file);
  if (!source) return { dialect: "java", entries: [], sections: [], diagnostics };
  const dialect = isSectioned(source) ? "sectioned" : "java";
  const reading = dialect === "java" ? readJavaDialect(source) : readSectionedDialect(source);
  const conflicts = mergeConflicts(source);
  // Both sides of a conflict set the same keys, which needs no second report.
  const repeats = conflicts.length > 0 ? conflicts : repeatedKeys(reading.entries);
  return {
    ...reading,
    source,
    dialect,
    diagnostics: [...reading.diagnostics, ...repeats, ...suspiciousKeys(reading.entries)],
  };
}
