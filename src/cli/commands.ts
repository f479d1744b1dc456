import type { CommandEntry } from "./command.js";

/** Each command is loaded only when it runs, so that none slows another's start. */
export const commands: readonly CommandEntry[] = [
  { usage: "render", describe: "Write the build tree", load: () => import("./commands/render.js") },
  {
    usage: "clean",
    describe: "Remove the build tree, Maven's output included",
    load: () => import("./commands/clean.js"),
  },
  { usage: "init [dir]", describe: "Start a small workspace", load: () => import("./commands/init.js") },
  {
    usage: "import",
    describe: "Turn existing POMs into templates and shared pins",
    load: () => import("./commands/import.js"),
  },
  {
    usage: "check",
    describe: "Report what render would, and versions that drift; writes nothing",
    load: () => import("./commands/check.js"),
  },
  {
    usage: "graph [keys..]",
    describe: "Show how the projects need each other, and the build order",
    load: () => import("./commands/graph.js"),
  },
  {
    usage: "explain [key]",
    describe: "Show where a pin is set, overridden and used",
    load: () => import("./commands/explain.js"),
  },
  { usage: "set [pins..]", describe: "Change, add or remove pins", load: () => import("./commands/set.js") },
  {
    usage: "outdated [keys..]",
    describe: "List newer releases of the pinned artifacts",
    load: () => import("./commands/outdated.js"),
  },
  {
    usage: "diff",
    describe: "Show how the POMs differ from the build tree, or from a commit",
    load: () => import("./commands/diff.js"),
  },
  {
    usage: "mvn",
    describe: "Render, then run Maven; all after the word mvn is Maven's",
    passesOn: true,
    load: () => import("./commands/mvn.js"),
  },
  {
    usage: "vendor [action] [items..]",
    describe: "Keep artifacts in a repository inside the workspace: add, remove, snapshot, verify",
    load: () => import("./commands/vendor.js"),
  },
];
