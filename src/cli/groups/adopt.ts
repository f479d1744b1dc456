import type { CommandEntry } from "../command.js";

export const adoptCommands: readonly CommandEntry[] = [];
