import { type Rendering, renderWorkspace } from "../build-tree/rendering.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { loadProperties } from "../properties/load.js";
import type { Workspace } from "../workspace/load.js";
import { unusedProperties } from "./unused.js";

/** A misspelt `-D` would otherwise build the old version. Renders in full only if a key is in no shared file. */
export function unusedDefines(workspace: Workspace, rendering?: Rendering): Diagnostic[] {
  const keys = [...workspace.properties.defines.keys()];
  const scope = (rendering?.properties ?? loadProperties(workspace.properties)).scopeFor("");
  if (keys.every((key) => scope.definitionsOf(key).length > 1)) return [];
  return unusedProperties(workspace, rendering ?? renderWorkspace(workspace)).filter(({ file }) => file === null);
}
