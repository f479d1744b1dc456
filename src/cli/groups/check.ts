import type { CommandEntry } from "../command.js";

export const checkCommands: readonly CommandEntry[] = [];
