import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { type Environment, variableOf } from "./environment.js";
import { cycleError, type Expanding, type Expansion, expand } from "./expand.js";
import type { Definition, Scope } from "./scope.js";

/** The definitions of one file, or of `-D`. All scopes that see the file share its table. */
export interface Table {
  /** The winner last. */
  readonly byKey: ReadonlyMap<string, readonly Definition[]>;
  /** The keys whose values hold a reference. */
  readonly referring: readonly string[];
}

export function tableOf(definitions: readonly Definition[]): Table {
  const byKey = new Map<string, Definition[]>();
  for (const definition of definitions) {
    const known = byKey.get(definition.key);
    if (known) known.push(definition);
    else byKey.set(definition.key, [definition]);
  }
  return { byKey, referring: definitions.filter(({ value }) => value.includes("${")).map(({ key }) => key) };
}

const fixed = (value: string, secrets: string[], failure?: Diagnostic): Expansion => ({
  resolved: { value, references: [], secrets, ...(failure && { failure }) },
  bytes: Buffer.byteLength(value),
  depth: 0,
});

/** Later tables win. Nothing is merged or resolved before it is asked for, so a scope costs almost nothing. */
export function layeredScope(tables: readonly Table[], environment: Environment): Scope {
  const expansions = new Map<string, Expansion>();
  const cycles: Diagnostic[] = [];
  let keys: string[] | undefined;
  let checked = false;

  const winner = (key: string) =>
    tables
      .findLast(({ byKey }) => byKey.has(key))
      ?.byKey.get(key)
      ?.at(-1);
  const isDefined = (key: string) => winner(key) !== undefined;

  function fromEnvironment(key: string): Expansion | undefined {
    const variable = variableOf(key);
    const value = variable === undefined ? undefined : environment.get(variable);
    if (value === undefined) return undefined;
    const expansion = fixed(value, value === "" ? [] : [value]);
    expansions.set(key, expansion);
    return expansion;
  }

  function expansionOf(wanted: string): Expansion | undefined {
    const stack: { definition: Definition; steps: Expanding<Expansion> }[] = [];
    const positions = new Map<string, number>();

    /** Answers at once, or puts the key on the stack. */
    function ask(key: string): Expansion | undefined {
      const known = expansions.get(key);
      if (known) return known;
      const definition = winner(key);
      if (!definition) return fromEnvironment(key);
      const position = positions.get(key);
      if (position === undefined) {
        positions.set(key, stack.push({ definition, steps: expand(definition, isDefined) }));
        return undefined;
      }
      const others = stack.slice(position).map((frame) => frame.definition);
      const cycle = cycleError(definition, others);
      cycles.push(cycle);
      return fixed("", [], cycle);
    }

    let answer = ask(wanted);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const step = top.steps.next(answer);
      answer = step.done ? step.value : ask(step.value);
      if (step.done) {
        expansions.set(top.definition.key, step.value);
        stack.pop();
      }
    }
    return answer;
  }

  const resolve = (key: string) => (expansions.get(key) ?? expansionOf(key))?.resolved;

  return {
    resolve,
    keys: () => (keys ??= [...new Set(tables.flatMap(({ byKey }) => [...byKey.keys()]))].sort()),
    definitionsOf: (key) => tables.flatMap(({ byKey }) => byKey.get(key) ?? []),
    diagnostics() {
      if (!checked) for (const { referring } of tables) referring.forEach(resolve);
      checked = true;
      return cycles;
    },
  };
}
