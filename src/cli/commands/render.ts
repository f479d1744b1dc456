import { applyPlan } from "../../build-tree/apply.js";
import { planRender } from "../../build-tree/plan.js";
import { hasErrors } from "../../diagnostics/diagnostic.js";
import { openWorkspace } from "../../remote/open.js";
import { defineCommand } from "../command.js";
import { renderOutcome } from "../render-outcome.js";

export const command = defineCommand({
  options: {
    "dry-run": { type: "boolean", describe: "List what would change, and write nothing" },
    "no-sources": { type: "boolean", describe: "Write the POMs only" },
  },
  examples: [
    ["pomgen render", "Write build/ in the workspace"],
    ["pomgen render --out ../build", "Write the build tree elsewhere"],
    ["pomgen render --dry-run -Dspring.version=6.2.0", "List the POMs that an upgrade would change"],
  ],
  async run(args, session) {
    const [dryRun, sources] = [args["dry-run"] ?? false, !args["no-sources"]];
    const plan = planRender(await openWorkspace(session.options), { sources });
    if (hasErrors(plan.diagnostics)) return { diagnostics: plan.diagnostics };
    const applied = await session.watching((hooks) => applyPlan(plan, { ...hooks, dryRun }));
    return renderOutcome(plan, applied, { dryRun, sources, verbose: session.verbose, seconds: process.uptime() });
  },
});
