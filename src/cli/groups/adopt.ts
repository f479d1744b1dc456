import type { CommandEntry } from "../command.js";

export const adoptCommands: readonly CommandEntry[] = [
  {
    usage: "import",
    describe: "Turn existing POMs into templates and shared pins",
    load: () => import("../commands/import.js"),
  },
];
