import type { CommandEntry } from "../command.js";

export const editCommands: readonly CommandEntry[] = [
  {
    usage: "diff",
    describe: "Show how the POMs differ from the build tree, or from a commit",
    load: () => import("../commands/diff.js"),
  },
];
