import type { CommandEntry } from "../command.js";

export const vendorCommands: readonly CommandEntry[] = [
  {
    usage: "vendor [action] [items..]",
    describe: "Keep artifacts in a repository inside the workspace: add, remove, snapshot, verify",
    load: () => import("../commands/vendor.js"),
  },
];
