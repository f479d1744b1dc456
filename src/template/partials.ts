import type { PartialFile } from "../workspace/partials.js";
import { decodeText } from "../workspace/text.js";
import { parseTemplate, type Template } from "./parse.js";

export interface ParsedPartial extends Template {
  readonly builtIn: boolean;
}

export interface Partials {
  readonly names: readonly string[];
  get(name: string): ParsedPartial | undefined;
}

function parsePartial(file: PartialFile): ParsedPartial {
  const { source, diagnostics } = decodeText(file);
  if (!source) return { source: { path: file.path, text: "" }, diagnostics, builtIn: file.builtIn };
  // Whether an editor saved a final line end must not matter: each partial gets one, and a call inside a line drops it.
  const text = /^[\r\n]?$/.test(source.text.slice(-1)) ? source.text : `${source.text}\n`;
  return { ...parseTemplate({ path: source.path, text }), builtIn: file.builtIn };
}

/** Each partial is parsed once, when it is first used. */
export function partialsOf(files: ReadonlyMap<string, PartialFile>): Partials {
  const parsed = new Map<string, ParsedPartial>();
  // macOS may store accents in file names decomposed.
  const byName = new Map([...files].map(([name, file]) => [name.normalize(), file]));
  return {
    names: [...byName.keys()],
    get(name) {
      const file = parsed.has(name) ? undefined : byName.get(name.normalize());
      if (file) parsed.set(name, parsePartial(file));
      return parsed.get(name);
    },
  };
}
