import { resolve } from "node:path";
import type { Verdict } from "../check/check.js";
import { toSarif } from "../check/sarif.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { count } from "../diagnostics/format.js";
import { findRoot } from "../workspace/locate.js";
import { isWithin, physicalPath } from "../workspace/paths.js";
import type { Outcome } from "./command.js";
import type { Session } from "./session.js";

export function sarifOutcome(
  diagnostics: readonly Diagnostic[],
  exitCode: number,
  completed: boolean,
  { options }: Session,
): Outcome {
  const root = findRoot(options);
  const checkout = physicalPath(resolve(process.env.GITHUB_WORKSPACE || root));
  const base = isWithin(checkout, root) ? checkout : root;
  return { diagnostics, exitCode, text: toSarif(diagnostics, completed, { root, base }) };
}

export function checkOutcome(
  { diagnostics, exitCode, projects, pins }: Verdict,
  strict: boolean,
  session: Session,
): Outcome {
  const [errors = 0, warnings = 0, notes = 0] = (["error", "warning", "note"] as const).map(
    (wanted) => diagnostics.filter(({ severity }) => severity === wanted).length,
  );
  if (session.format === "sarif") return sarifOutcome(diagnostics, exitCode, true, session);
  const found = Object.entries({ error: errors, warning: warnings, note: notes }).filter(([, number]) => number > 0);
  const result = found.map(([noun, number]) => count(number, noun)).join(", ") || "no problems";
  const reason = strict && warnings > 0 && errors === 0 ? ", which --strict does not let pass" : "";
  // --quiet prints only errors, and a check must not fail without saying why.
  const promote = strict && session.quiet && session.format !== "json";
  return {
    diagnostics: diagnostics.map((each) =>
      promote && each.severity === "warning" ? { ...each, severity: "error" } : each,
    ),
    exitCode,
    summary: [`Checked ${count(projects, "project")} and ${count(pins, "pin")}: ${result}${reason}`],
    json: { passed: exitCode === 0, projects, pins, errors, warnings },
  };
}
