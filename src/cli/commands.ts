import type { CommandEntry } from "./command.js";

/** Each command is loaded only when it runs, so that none slows another's start. */
export const commands: readonly CommandEntry[] = [
  { usage: "render", describe: "Write the build tree", load: () => import("./commands/render.js") },
  {
    usage: "clean",
    describe: "Remove the build tree, Maven's output included",
    load: () => import("./commands/clean.js"),
  },
];
