import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { isBuildTree } from "../build-tree/ownership.js";
import { PomgenError } from "../diagnostics/failure.js";
import type { Config } from "../workspace/config-schema.js";
import { CONFIG_FILE, type Location } from "../workspace/locate.js";
import { decodeText, encodeText } from "../workspace/text.js";
import type { SourceEdit } from "./source-edits.js";

function canBeBuildTree(root: string, name: string): boolean {
  try {
    isBuildTree(root, join(root, name));
    return true;
  } catch (thrown) {
    if (thrown instanceof PomgenError) return false;
    throw thrown;
  }
}

/** Another name for the build tree, if the user's own files have the default one. */
export function otherOut({ root, config }: Pick<Location, "root" | "config">): string | undefined {
  if (config.values.out !== undefined || canBeBuildTree(root, "build")) return undefined;
  let name = "pomgen-build";
  for (let number = 2; !canBeBuildTree(root, name); number++) name = `pomgen-build-${number}`;
  return name;
}

/** Sets keys in `pomgen.json` and keeps the rest of it. Without that file, the workspace is not found from below. */
export function configEdit(root: string, settings: Config): SourceEdit | undefined {
  const file = join(root, CONFIG_FILE);
  if (!existsSync(file)) return { path: CONFIG_FILE, bytes: Buffer.from(`${JSON.stringify(settings, null, 2)}\n`) };
  const before = readFileSync(file);
  const { source } = decodeText({ path: CONFIG_FILE, bytes: before });
  if (!source) return undefined;
  const indent = /^[ \t]+(?=")/m.exec(source.text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: indent !== "\t", tabSize: indent.length };
  const text = Object.entries(settings).reduce(
    (json, [key, value]) => applyEdits(json, modify(json, [key], value, { formattingOptions })),
    source.text,
  );
  return text === source.text ? undefined : { path: CONFIG_FILE, bytes: encodeText(text, source.encoding), before };
}
