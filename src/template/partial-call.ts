import { error } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { asText, evaluate } from "./expression.js";
import type { Node, PartialNode } from "./nodes.js";
import { type Context, type Frame, type Run, relay, report } from "./state.js";
import { FAILED } from "./value.js";

export interface Inclusion {
  readonly nodes: readonly Node[];
  readonly frame: Frame;
  /** Whether the nodes are a file's, and so end with a line end that the caller did not write. */
  readonly isFile: boolean;
}

/** Inline partials are visible in the whole block that declares them. */
export function withInlines(frame: Frame, nodes: readonly Node[]): Frame {
  const inlines = nodes.filter((node) => node.kind === "inline");
  if (inlines.length === 0) return frame;
  return { ...frame, inlines: new Map([...frame.inlines, ...inlines.map(({ name, body }) => [name, body] as const)]) };
}

function contextOf(run: Run, frame: Frame, { params: [argument, extra], hash }: PartialNode): Context | undefined {
  const outer = frame.context;
  const value = argument ? evaluate(run, frame, argument) : outer.value;
  const given = [...hash].map(([key, expression]) => [key, evaluate(run, frame, expression)] as const);
  if (extra)
    report(run, frame, extra, () =>
      error("helper-usage", "a partial takes one context", "name its arguments: key=value"),
    );
  if (extra || (argument && value === FAILED)) return undefined;
  const base: Context = value === outer.value ? outer : { value, opensKeys: true, parent: outer };
  return given.length > 0 ? { ...base, args: new Map([...(base.args ?? []), ...given]) } : base;
}

/** What a partial call renders, and how names are read there. Reports it if there is nothing. */
export function resolvePartial(run: Run, caller: Frame, node: PartialNode): Inclusion | undefined {
  const named = asText(run, caller, evaluate(run, caller, node.name), node.name);
  const context = contextOf(run, caller, node);
  if (named === FAILED || !context) return undefined;
  const name = named.text ?? "";
  const frame: Frame = {
    ...withInlines(caller, node.body ?? []),
    context,
    blockParams: new Map(),
    partialBlock: node.body ? { body: node.body, frame: caller } : caller.partialBlock,
    partialDepth: caller.partialDepth + 1,
  };
  const asWrittenIn = (nodes: readonly Node[], { blockParams, blame, partialBlock }: Frame): Inclusion => ({
    nodes,
    frame: { ...frame, blockParams, blame, partialBlock },
    isFile: false,
  });

  if (name === "@partial-block" && caller.partialBlock)
    return asWrittenIn(caller.partialBlock.body, caller.partialBlock.frame);
  const inline = caller.inlines.get(name);
  if (inline) return { nodes: inline, frame: { ...frame, blame: undefined }, isFile: false };
  const partial = run.partials.get(name);
  if (!partial) {
    if (node.body) return asWrittenIn(node.body, caller);
    const hint = suggest(name, [...caller.inlines.keys(), ...run.partials.names], `create partials/${name}.hbs`);
    report(run, caller, node.name, () => error("missing-partial", `no partial "${name}"`, hint));
    return undefined;
  }
  for (const diagnostic of partial.diagnostics) relay(run, diagnostic);
  if (!partial.nodes || partial.diagnostics.length > 0) return undefined;
  const blame = partial.builtIn ? (caller.blame ?? node.name) : undefined;
  return { nodes: partial.nodes, frame: { ...frame, blame }, isFile: true };
}
