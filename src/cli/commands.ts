import type { CommandEntry } from "./command.js";
import { adoptCommands } from "./groups/adopt.js";
import { checkCommands } from "./groups/check.js";
import { editCommands } from "./groups/edit.js";
import { mavenCommands } from "./groups/maven.js";
import { pinsCommands } from "./groups/pins.js";
import { vendorCommands } from "./groups/vendor.js";

/** Each command is loaded only when it runs, so that none slows another's start. */
export const commands: readonly CommandEntry[] = [
  { usage: "render", describe: "Write the build tree", load: () => import("./commands/render.js") },
  {
    usage: "clean",
    describe: "Remove the build tree, Maven's output included",
    load: () => import("./commands/clean.js"),
  },
  ...adoptCommands,
  ...checkCommands,
  ...pinsCommands,
  ...editCommands,
  ...mavenCommands,
  ...vendorCommands,
];
