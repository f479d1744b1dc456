import type { CommandEntry } from "../command.js";

export const editCommands: readonly CommandEntry[] = [];
