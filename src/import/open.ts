import { existsSync } from "node:fs";
import { join } from "node:path";
import { isBuildTree } from "../build-tree/ownership.js";
import { error } from "../diagnostics/diagnostic.js";
import { refusal } from "../diagnostics/failure.js";
import { openWorkspace } from "../remote/open.js";
import type { Config } from "../workspace/config-schema.js";
import type { Workspace } from "../workspace/load.js";
import { CONFIG_FILE, locateWorkspace, type WorkspaceOptions } from "../workspace/locate.js";
import { nameOf, relativeTo } from "../workspace/paths.js";
import { otherOut } from "./settings.js";

export interface Opened {
  readonly workspace: Workspace;
  /** What `pomgen.json` must say for later runs to see the workspace as this one does. */
  readonly settings: Config;
}

function refuseLayers({ defines = {}, profile, properties = [] }: WorkspaceOptions): void {
  const given = {
    "-D": Object.keys(defines).length > 0,
    "--profile": profile !== undefined,
    "--properties": properties.length > 0,
  };
  const option = Object.entries(given).find(([, isGiven]) => isGiven)?.[0];
  if (option === undefined) return;
  const hint = 'leave it out; to reuse the keys of another file, list it under "properties" in pomgen.json';
  throw refusal(error("usage", `import takes no ${option}: the POMs must come back from a plain render`, hint));
}

/** pomgen copies neither its partials nor its vendor repository. Before it arrives, folders so named are sources. */
function withOwnFoldersAsSources({ workspace, settings }: Opened): Opened {
  if (workspace.templates.length > 0 || existsSync(join(workspace.root, CONFIG_FILE))) return { workspace, settings };
  const [partials, vendor] = [workspace.list("partials"), workspace.list("maven-repo")];
  const { listing, plainPoms } = workspace;
  const found = [partials, vendor].flatMap((each) => each ?? []);
  const files = found.flatMap((each) => each.files);
  const testData = new Set([listing, ...found].flatMap((each) => [...each.testData]));
  return {
    workspace: {
      ...workspace,
      listing: { ...listing, files: [...listing.files, ...files], testData },
      plainPoms: [...plainPoms, ...files.filter((path) => nameOf(path) === "pom.xml" && !testData.has(path))],
    },
    settings: { ...settings, ...(partials && { partials: [] }), ...(vendor && { vendor: "pomgen-repo" }) },
  };
}

/** Reads the workspace as a plain `pomgen render` will see it after the import. */
export async function openForImport(options: WorkspaceOptions): Promise<Opened> {
  refuseLayers(options);
  const env = { ...(options.env ?? process.env), POMGEN_PROFILE: undefined, POMGEN_OUT: undefined };
  const location = await locateWorkspace({ ...options, env });
  const { root } = location;
  if (options.out !== undefined) isBuildTree(root, location.out);
  const out = options.out === undefined ? otherOut(location) : relativeTo(root, location.out);
  const workspace = await openWorkspace({
    ...options,
    env,
    out: out === undefined ? undefined : (options.out ?? join(root, out)),
  });
  return withOwnFoldersAsSources({ workspace, settings: out === undefined ? {} : { out } });
}
