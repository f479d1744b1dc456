import type { CommandEntry } from "../command.js";

export const vendorCommands: readonly CommandEntry[] = [];
