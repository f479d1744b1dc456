import type { Evaluator } from "./helper.js";
import { below, findName, findPath, hasKeysBelow, missingName, readBelow, readKey } from "./lookup.js";
import type { Call, Expression } from "./nodes.js";
import { report } from "./state.js";
import { FAILED, literal, type Value } from "./value.js";

/** The value of an argument that may be missing: a key, quoted or not, or `(prop ...)`. */
function optional(expression: Expression | undefined, { run, frame, text, value }: Evaluator): Value | undefined {
  let found: Value | undefined;
  if (expression?.kind === "path") found = findPath(run, frame, expression);
  else if (expression?.kind === "literal") found = findName(run, frame, expression.text, expression);
  else if (expression?.name === "prop" && expression.params.length === 1) {
    const key = text(expression.params[0]);
    found = key === FAILED ? FAILED : readKey(run, frame, key.text ?? "", expression);
  } else return value(expression);
  return found?.text === undefined && !found?.items ? undefined : found;
}

export function withDefault({ params: [key, fallback] }: Call, evaluator: Evaluator): Value {
  const [found, otherwise] = [optional(key, evaluator), evaluator.value(fallback)];
  return found ?? otherwise;
}

export function defined({ params: [argument] }: Call, evaluator: Evaluator): Value {
  const { run, frame } = evaluator;
  if (!argument) return FAILED;
  // A loop's own value always exists, so there the question is about the key that it names.
  const namesKey =
    argument.kind !== "path" ||
    argument.form === "data" ||
    argument.name === "" ||
    frame.blockParams.has(argument.name);
  const name = namesKey ? evaluator.text(argument) : undefined;
  if (name === FAILED) return FAILED;
  const key = name?.text;
  if (key?.endsWith(".")) return literal(hasKeysBelow(run.scope, key.slice(0, -1)));
  // Asking is no use of the value: a key whose value would fail is defined, and no error.
  const asking = { ...evaluator, run: { ...run, diagnostics: [], reported: new Set<string>() } };
  const asked: Expression = key === undefined ? argument : { ...argument, kind: "literal", text: key };
  return literal(optional(asked, asking) !== undefined);
}

export function prop(call: Call, { run, frame, text }: Evaluator): Value {
  const key = text(call.params[0]);
  if (key === FAILED) return FAILED;
  const [name, at] = [key.text ?? "", call.params[0] ?? call];
  return readKey(run, frame, name, at) ?? report(run, frame, at, () => missingName(run, frame, name, at));
}

export function lookup(call: Call, { run, frame, text, value }: Evaluator): Value {
  const [owner, name] = [value(call.params[0]), text(call.params[1])];
  if (owner === FAILED || name === FAILED) return FAILED;
  const part = name.text ?? "";
  const found = owner.items ? owner.items[Number(part || NaN)] : readBelow(run, frame, owner, part, call);
  return found ?? report(run, frame, call, () => missingName(run, frame, below(owner.key ?? "", part), call));
}
