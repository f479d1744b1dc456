export { type Applied, type ApplyOptions, applyPlan } from "./build-tree/apply.js";
export { type Plan, type PlannedFile, type PlanOptions, planRender } from "./build-tree/plan.js";
export type { Code } from "./diagnostics/codes.js";
export type { Diagnostic, Severity } from "./diagnostics/diagnostic.js";
export { PomgenError } from "./diagnostics/failure.js";
export { openWorkspace as loadWorkspace } from "./remote/open.js";
export type { Workspace } from "./workspace/load.js";
export type { WorkspaceOptions } from "./workspace/locate.js";
