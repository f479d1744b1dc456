import { loadWorkspace, type Workspace } from "../workspace/load.js";
import type { WorkspaceOptions } from "../workspace/locate.js";

/**
 * Reads a workspace, and fetches the remote property sources that are not cached. Throws a `PomgenError` if it cannot
 * be found or read, if its config is broken, or if such a source cannot be had.
 */
export const openWorkspace = (options: WorkspaceOptions = {}): Promise<Workspace> =>
  loadWorkspace(options, async (location, resolved) => (await import("./fetch.js")).fetchSources(location, resolved));
