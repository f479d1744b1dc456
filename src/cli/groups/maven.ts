import type { CommandEntry } from "../command.js";

export const mavenCommands: readonly CommandEntry[] = [];
