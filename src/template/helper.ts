import type { Call, Expression } from "./nodes.js";
import type { Frame, Run } from "./state.js";
import type { Value } from "./value.js";

export interface Signature {
  readonly usage: string;
  /** The least and the most positional arguments. */
  readonly params: readonly [number, number];
  readonly hash?: readonly string[];
}

/** Helpers get their arguments unevaluated, because two of them accept a missing key. */
export interface Evaluator {
  readonly run: Run;
  readonly frame: Frame;
  value(expression: Expression | undefined): Value;
  text(expression: Expression | undefined): Value;
}

export interface Helper extends Signature {
  call(call: Call, evaluator: Evaluator): Value;
}

/** Cuts a value up. The parts of a value from the environment are as secret as the whole. */
export function partsOf(run: Run, { text = "", from }: Value, separator: string | RegExp): Value[] {
  const secrets = from.flatMap((key) => run.scope.resolve(key)?.secrets ?? []);
  const parts = text.split(separator).map((part) => part.trim());
  run.steps += parts.length;
  for (const part of parts) if (secrets.some((secret) => secret.includes(part))) run.secrets.add(part);
  return parts.map((part) => ({ text: part, from }));
}
