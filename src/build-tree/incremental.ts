import { mayNameProject } from "../pom/links.js";
import type { Scope } from "../properties/scope.js";
import type { Surroundings } from "../template/state.js";
import type { Workspace } from "../workspace/load.js";
import { outputPathOf } from "../workspace/templates.js";
import { AGGREGATOR } from "./aggregator.js";
import { hashBytes } from "./disk.js";
import { type Document, makeDocument, type Recipe } from "./document.js";
import { EMPTY_MEMO, type Memo, type MemoEntry, type Reads } from "./memo.js";
import { type Plan, type PlanOptions, planBuildTree } from "./plan.js";
import { renderWorkspace } from "./rendering.js";

/** Makes a document, and notes all that its template asks of its surroundings. */
function makeObserved(recipe: Recipe): { document: Document; reads: Reads } {
  const { surroundings } = recipe;
  const keys = new Set<string>();
  let [listsKeys, listsModules] = [false, false];
  const observed = surroundings && {
    ...surroundings,
    scope: {
      ...surroundings.scope,
      resolve(key: string) {
        keys.add(key);
        return surroundings.scope.resolve(key);
      },
      keys() {
        listsKeys = true;
        return surroundings.scope.keys();
      },
    },
    modules() {
      listsModules = true;
      return surroundings.modules();
    },
  };
  const document = makeDocument({ ...recipe, surroundings: observed });
  return { document: { ...document, scope: surroundings?.scope }, reads: { keys: [...keys], listsKeys, listsModules } };
}

/** Gives a digest of all that a document is made from, if its template asks what `reads` says. */
function digester({ partials, out, vendor }: Workspace): (recipe: Recipe, reads: Reads) => string {
  const files = [...partials.files].map(([name, { bytes, builtIn }]) => [name, hashBytes(bytes), builtIn]);
  const shared = hashBytes(JSON.stringify([files, out, vendor]));
  const keyLists = new Map<Scope, string>();

  function answers({ scope, modules }: Surroundings, { keys, listsKeys, listsModules }: Reads): unknown[] {
    if (listsKeys && !keyLists.has(scope)) keyLists.set(scope, hashBytes(JSON.stringify(scope.keys())));
    const values = keys.map((key) => {
      const resolved = scope.resolve(key);
      return resolved && (resolved.failure || resolved.secrets.length > 0 ? false : resolved.value);
    });
    return [shared, values, listsKeys && keyLists.get(scope), listsModules && modules()];
  }
  return ({ source, isPom, surroundings }, reads) =>
    hashBytes(JSON.stringify([hashBytes(source.bytes), isPom, surroundings && answers(surroundings, reads)]));
}

/** It is made in full only if a problem between projects has to be placed in it. */
function recalled(recipe: Recipe, { bytes, pom }: MemoEntry): Document {
  const { source, isPom, surroundings } = recipe;
  let full: Document | undefined;
  return {
    path: surroundings ? outputPathOf(source.path) : source.path,
    source,
    isPom,
    bytes,
    pom,
    scope: surroundings?.scope,
    originOf(offset, length) {
      full ??= makeDocument(recipe);
      if (!full.originOf) throw new Error(`${source.path} no longer renders as it did`);
      return full.originOf(offset, length);
    },
    diagnostics: [],
  };
}

/**
 * Gives the plan that `planRender` gives, but takes from `memo` each document whose inputs are unchanged. Only one
 * without diagnostics is remembered, and none that holds a value from the environment.
 */
export function planIncrementally(workspace: Workspace, memo: Memo, options: PlanOptions = {}): Plan {
  const digestOf = digester(workspace);
  const entries = new Map<string, MemoEntry>();
  const made: string[] = [];
  let anyRecalled = false;

  function make(recipe: Recipe): Document {
    const { path } = recipe.source;
    const known = memo.entries.get(path);
    if (known && known.digest === digestOf(recipe, known.reads)) {
      anyRecalled = true;
      entries.set(path, known);
      return recalled(recipe, known);
    }
    const { document, reads } = makeObserved(recipe);
    const { bytes, pom, diagnostics, rendered } = document;
    if (!bytes || diagnostics.length > 0 || (rendered?.secrets.size ?? 0) > 0) return document;
    const entry = { digest: digestOf(recipe, reads), reads, pom, bytes };
    entries.set(path, entry);
    made.push(path);
    // What it took to make it can be let go, which in a large workspace is most of the memory.
    return recalled(recipe, entry);
  }

  const rendering = renderWorkspace(workspace, { make });
  const present = [AGGREGATOR, ...rendering.documents.keys()].flatMap(
    (path) => rendering.graph.coordinatesOf(path)?.artifactId ?? [],
  );
  const artifactIds = new Set(anyRecalled ? memo.artifactIds : present);
  // A new project may be what a reference names that was left out of a remembered POM.
  if (!present.every((id) => artifactIds.has(id))) return planIncrementally(workspace, EMPTY_MEMO, options);

  const plan = planBuildTree(workspace, rendering, options);
  if (made.length === 0 && entries.size === memo.entries.size) return plan;
  for (const path of made) {
    const entry = entries.get(path);
    if (!entry?.pom) continue;
    const references = entry.pom.references.filter((reference) => mayNameProject(reference, artifactIds));
    entries.set(path, { ...entry, pom: { ...entry.pom, references } });
  }
  return { ...plan, memo: { entries, artifactIds: [...artifactIds] } };
}
