import type { CommandEntry } from "../command.js";

export const pinsCommands: readonly CommandEntry[] = [];
