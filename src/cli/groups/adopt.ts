import type { CommandEntry } from "../command.js";

export const adoptCommands: readonly CommandEntry[] = [
  { usage: "init [dir]", describe: "Start a small workspace", load: () => import("../commands/init.js") },
  {
    usage: "import",
    describe: "Turn existing POMs into templates and shared pins",
    load: () => import("../commands/import.js"),
  },
];
