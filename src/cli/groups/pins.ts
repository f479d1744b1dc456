import type { CommandEntry } from "../command.js";

export const pinsCommands: readonly CommandEntry[] = [
  {
    usage: "explain [key]",
    describe: "Show where a pin is set, overridden and used",
    load: () => import("../commands/explain.js"),
  },
  { usage: "set [pins..]", describe: "Change, add or remove pins", load: () => import("../commands/set.js") },
  {
    usage: "outdated [keys..]",
    describe: "List newer releases of the pinned artifacts",
    load: () => import("../commands/outdated.js"),
  },
];
