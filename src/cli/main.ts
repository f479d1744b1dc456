import { error, hasErrors, inFile } from "../diagnostics/diagnostic.js";
import { explained, PomgenError, systemCode } from "../diagnostics/failure.js";
import type { Outcome } from "./command.js";
import { workspaceOptions } from "./common-options.js";
import { parseCommandLine } from "./parse.js";
import { printOutcome } from "./print.js";
import { createSession, Interrupted } from "./session.js";
import { readWords } from "./words.js";

function failed(thrown: unknown): Outcome {
  const failure = explained(thrown);
  if (failure instanceof PomgenError) return { diagnostics: failure.diagnostics, exitCode: failure.exitCode };
  if (failure instanceof Interrupted) {
    const problem = error("interrupted", failure.message, "the build tree may be incomplete; run the command again");
    return { diagnostics: [inFile(null, problem)], exitCode: failure.signal === "SIGINT" ? 130 : 143 };
  }
  const hint = "this is a bug in pomgen; run with --verbose for the stack trace, and report it";
  return { diagnostics: [inFile(null, error("internal-error", String(failure), hint))], exitCode: 2 };
}

async function main(argv: readonly string[]): Promise<number> {
  const words = readWords(argv);
  let style = { format: words.format ?? "text", quiet: false, verbose: false, options: {} };
  let outcome: Outcome;
  try {
    const invocation = await parseCommandLine(words);
    if (!invocation) return 0;
    const { command, args } = invocation;
    style = {
      format: args.format ?? "text",
      quiet: args.quiet ?? false,
      verbose: args.verbose ?? false,
      options: workspaceOptions(args),
    };
    outcome = await command.run(args, createSession({ ...style, rest: words.rest }));
  } catch (thrown) {
    outcome = failed(thrown);
    const origin = thrown instanceof PomgenError ? thrown.cause : thrown;
    if (style.verbose && origin instanceof Error) process.stderr.write(`${origin.stack}\n`);
  }
  printOutcome(outcome, style);
  return outcome.exitCode ?? (hasErrors(outcome.diagnostics) ? 1 : 0);
}

// A reader that has gone, such as `head`, wants no more output. The work still ends as it would have.
let outputFailed = false;
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (thrown) => {
    if (systemCode(thrown) === "EPIPE") return;
    outputFailed = true;
    process.exitCode = 2;
  });
}

void main(process.argv.slice(2)).then((code) => {
  if (!outputFailed) process.exitCode = code;
});
