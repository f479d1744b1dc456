import { type Diagnostic, inFile, type Problem } from "./diagnostic.js";

/** Ends a command with diagnostics: exit code 1 when the workspace has errors, 2 for usage or the environment. */
export class PomgenError extends Error {
  override readonly name = "PomgenError";
  readonly diagnostics: readonly Diagnostic[];
  readonly exitCode: 1 | 2;

  constructor(diagnostics: readonly Diagnostic[], exitCode: 1 | 2, options?: ErrorOptions) {
    super(diagnostics.map(({ message }) => message).join("\n"), options);
    this.diagnostics = diagnostics;
    this.exitCode = exitCode;
  }
}

/** For wrong usage and a failed environment, which have no place in a source. */
export const refusal = (problem: Problem, cause?: unknown): PomgenError =>
  new PomgenError([inFile(null, problem)], 2, { cause });

/** The `code` of an error from a system call, such as `ENOENT`. */
export const systemCode = (thrown: unknown): string | undefined =>
  thrown instanceof Error && "code" in thrown && typeof thrown.code === "string" ? thrown.code : undefined;
