import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

// Extra certificates slow Node's own start, whatever it runs.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

export function run([command, ...args], cwd) {
  const result = spawnSync(command, args, { cwd, env, encoding: "utf8", maxBuffer: 1 << 28 });
  if (result.status === 0) return result;
  throw new Error(`${command} ${args.join(" ")} failed: ${result.error ?? ""}\n${result.stdout}\n${result.stderr}`);
}

/** Wall time and peak memory of a whole process. What earlier runs wrote is flushed first, so none pays for another. */
export function measure(command) {
  run(["sync"]);
  const start = performance.now();
  const { stderr } = run(["/usr/bin/time", "-f", "\n%M", ...command]);
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(stderr.trim().split("\n").at(-1)) / 1024 };
}

/** Starts `render --watch`. Its `measure` saves one template and times how long the new POM takes. */
export async function startWatch(pomgen, workspace, out) {
  const [command, ...args] = [...pomgen, "render", "--watch", "-w", workspace, "-o", out];
  const child = spawn(command, args, { env, stdio: ["ignore", "pipe", "pipe"] });
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (printed += text));
  async function until(condition) {
    for (const deadline = Date.now() + 120_000; !condition(); await sleep(2)) {
      if (child.exitCode !== null || Date.now() > deadline) throw new Error(`the watch did not answer:\n${printed}`);
    }
  }
  await until(() => printed.includes("Watching"));
  const pom = "repo0/module1/pom.xml";
  const original = readFileSync(join(workspace, `${pom}.hbs`), "utf8");
  return {
    async measure(round) {
      const mark = `<!-- edit ${round} -->`;
      const start = performance.now();
      writeFileSync(join(workspace, `${pom}.hbs`), original + mark);
      await until(() => readFileSync(join(out, pom), "utf8").endsWith(mark));
      const seconds = (performance.now() - start) / 1000;
      // What it does after the POM is written must not fall into the next case's time.
      await sleep(1000);
      return { seconds, megabytes: /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1] / 1024 };
    },
    async stop() {
      child.kill();
      if (child.exitCode === null) await once(child, "exit");
    },
  };
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
