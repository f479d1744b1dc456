import { spawnSync } from "node:child_process";
import { describe, test } from "vitest";

export const inCi = !["", "0", "false"].includes(process.env.CI ?? "");

/** Whether the program is there and exits with 0. */
export const runs = (command, ...args) => spawnSync(command, args, { stdio: "ignore" }).status === 0;

/**
 * `test` and `describe` for tests that need something of the machine. Without it they are skipped with the reason,
 * and in CI they fail. Needs add up: `withMaven.and(runs("git", "--version"), "git is not installed").test(...)`.
 */
export function requires(condition, reason) {
  if (condition) return { test, describe, and: requires };

  const standIn = (name) =>
    test(name, ({ skip }) => {
      if (inCi) throw new Error(`CI must run this test, but ${reason}`);
      // The default reporter counts skipped tests without saying why.
      process.stderr.write(`skipped, ${reason}: ${name}\n`);
      skip(reason);
    });
  standIn.each = standIn.for = () => standIn;
  const unmet = { test: standIn, describe: standIn, and: () => unmet };
  return unmet;
}
