import type { CommandEntry } from "../command.js";

export const checkCommands: readonly CommandEntry[] = [
  {
    usage: "check",
    describe: "Report what render would, and versions that drift; writes nothing",
    load: () => import("../commands/check.js"),
  },
  {
    usage: "graph [keys..]",
    describe: "Show how the projects need each other, and the build order",
    load: () => import("../commands/graph.js"),
  },
];
