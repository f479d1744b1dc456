import { execFileSync } from "node:child_process";
import { tmpdir } from "node:os";
import { onTestFinished } from "vitest";
import { runs } from "./requires.js";

const isRoot = process.getuid?.() === 0;

const mounted = (folder) => ["unshare", "--mount", "sh", "-c", 'mount --bind -o ro "$0" "$0" && exec "$@"', folder];

export const canMakeReadOnly = isRoot ? runs(...mounted(tmpdir()), "true") : process.platform !== "win32";

/**
 * Makes `folder` unwritable for commands that start with the returned words. Modes are enough for an ordinary user;
 * root ignores them, and gets a read-only mount in a namespace of the command's own.
 */
export function readOnly(folder) {
  if (isRoot) return mounted(folder);
  execFileSync("chmod", ["-R", "a-w", folder]);
  onTestFinished(() => execFileSync("chmod", ["-R", "u+w", folder]));
  return [];
}
