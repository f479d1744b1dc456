import nativePath, { type PlatformPath } from "node:path";
import { pathToFileURL } from "node:url";
import type { Properties } from "../properties/scope.js";
import { partialsOf } from "../template/partials.js";
import type { Surroundings } from "../template/state.js";
import type { Workspace } from "../workspace/load.js";
import type { SourceTree } from "./source-tree.js";

/** A folder as a `file:` URL with no slash at its end, so that `{{@workspaceUrl}}/repo` is right. */
export function folderUrl(folder: string, platform: PlatformPath = nativePath): string {
  const url = pathToFileURL(folder, { windows: platform.sep === "\\" }).href;
  // Java's URI refuses these, and Maven would take `${` for a reference.
  const valid = url.replace(/\/+$/, "").replace(/[[\]^|{}]/g, encodeURIComponent);
  // Maven decodes each %XX as one character, so letters beyond ASCII must stand as they are.
  return valid.replace(/(%[89A-F][0-9A-F])+/g, decodeURI);
}

/** Gives what the templates of a folder see. `treeRoot` is where the POMs will be when Maven reads them. */
export function surroundingsOf(
  workspace: Workspace,
  tree: SourceTree,
  properties: Properties,
  treeRoot: string,
): (folder: string) => Surroundings {
  const partials = partialsOf(workspace.partials.files);
  const url = folderUrl(treeRoot);
  const vendorUrl = folderUrl(workspace.vendor);
  return (folder) => ({
    scope: properties.scopeFor(folder),
    partials,
    data: new Map([
      ["workspaceDir", treeRoot],
      ["workspaceUrl", url],
      ["vendorUrl", vendorUrl],
      ["workspaceRel", folder === "" ? "." : folder.replace(/[^/]+/g, "..")],
    ]),
    modules: () => tree.projectsIn(folder),
  });
}
