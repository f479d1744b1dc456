import type { CommandEntry } from "../command.js";

export const mavenCommands: readonly CommandEntry[] = [
  {
    usage: "mvn",
    describe: "Render, then run Maven; all after the word mvn is Maven's",
    passesOn: true,
    load: () => import("../commands/mvn.js"),
  },
];
