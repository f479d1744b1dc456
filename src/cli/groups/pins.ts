import type { CommandEntry } from "../command.js";

export const pinsCommands: readonly CommandEntry[] = [
  { usage: "set [pins..]", describe: "Change, add or remove pins", load: () => import("../commands/set.js") },
];
