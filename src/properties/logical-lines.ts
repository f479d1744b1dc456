import { isConflictMarker, linesOf } from "./lines.js";

/** One entry of Java's syntax with its continuation lines joined, without their indentation. */
export interface LogicalLine {
  readonly text: string;
  /** Where the first line starts, and where the line after the last one starts. */
  readonly offset: number;
  readonly end: number;
  /** For each line, the `index` in `text` and the `offset` in the file at which its part starts. */
  readonly parts: readonly { readonly index: number; readonly offset: number }[];
}

/** Whether an odd number of backslashes stands right before `index`. */
export function isEscaped(text: string, index: number): boolean {
  let start = index;
  while (text[start - 1] === "\\") start--;
  return (index - start) % 2 === 1;
}

/** The place in the file of a character of a logical line. */
export function offsetOf({ parts, offset }: LogicalLine, index: number): number {
  const part = parts.findLast((candidate) => candidate.index <= index);
  return part ? part.offset + index - part.index : offset;
}

/**
 * The entries of a text as `java.util.Properties` cuts them. properties-file is given one at a time: it tells no
 * offsets, gives up on the whole file at one bad escape, and differs from Java after a line that is one backslash.
 */
export function* logicalLines(fileText: string): Generator<LogicalLine> {
  let text = "";
  let parts: { index: number; offset: number }[] = [];
  let offset = 0;
  let continues = false;
  for (const line of linesOf(fileText)) {
    if (isConflictMarker(line.text)) continue;
    const content = line.text.replace(/^[ \t\f]+/, "");
    if (text === "") {
      // A line that is one backslash belongs to the entry below it.
      if (!continues) offset = line.offset;
      continues = false;
      if (content === "" || content.startsWith("#") || content.startsWith("!")) continue;
      parts = [];
    }
    const stop = line.offset + line.text.length;
    continues = isEscaped(content, content.length);
    parts.push({ index: text.length, offset: stop - content.length });
    text += continues ? content.slice(0, -1) : content;
    // Java ends an entry, even an empty one, where at most one character follows the backslash.
    if (continues && (text === "" ? stop + 1 : line.end) < fileText.length) continue;
    yield { text, offset, end: line.end, parts };
    text = "";
  }
}
