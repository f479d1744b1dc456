import { mayNameProject } from "../pom/links.js";
import type { Pom } from "../pom/model.js";
import { loadProperties } from "../properties/load.js";
import type { Workspace } from "../workspace/load.js";
import { outputPathOf } from "../workspace/templates.js";
import { hashBytes } from "./disk.js";
import type { Document, Recipe } from "./document.js";
import { EMPTY_MEMO, type Memo, type MemoEntry, type Reads } from "./memo.js";
import type { PaceOptions } from "./pace.js";
import { type Plan, type PlanOptions, planBuildTree } from "./plan.js";
import { type Layout, linkProjects, type Shelf } from "./projects.js";
import { digester, makeObserved, Recalled } from "./recall.js";
import { allDiagnostics, shelve } from "./rendering.js";

/** A POM as JSON, less the references that the project graph does not read; and a hash of that less its offsets. */
function outline(pom: Pom | undefined, artifactIds: ReadonlySet<string>): Pick<MemoEntry, "outline" | "shape"> {
  const json = JSON.stringify(
    pom ? { ...pom, references: pom.references.filter((each) => mayNameProject(each, artifactIds)) } : null,
  );
  return { outline: json, shape: hashBytes(json.replace(/"(offset|length)":\d+/g, "")) };
}

/** Of all that linking the projects reads. Nothing if a POM holds a secret, of which not even a hash is kept here. */
function layoutDigest(
  { listing, config }: Workspace,
  { documents }: Shelf,
  shapeOf: (document: Document) => string,
): string | undefined {
  const all = [...documents.values()];
  if (all.some(({ rendered }) => rendered?.secrets.size)) return undefined;
  const shapes = all.map((document) => [document.source.path, document.isPom, shapeOf(document)]);
  return hashBytes(JSON.stringify([listing.files.join("\0"), [...listing.links], config.values.groups, shapes]));
}

/**
 * Gives the plan that `planRender` gives, but takes from `memo` each document whose inputs are unchanged, and the
 * layout of the projects if no POM has changed its shape. Only what drew no diagnostic is remembered, and nothing that
 * holds a value from the environment.
 */
export function planIncrementally(
  workspace: Workspace,
  memo: Memo,
  options: PlanOptions & Pick<PaceOptions, "onProgress"> = {},
): Plan {
  const digestOf = digester(workspace);
  const entries = new Map<string, MemoEntry>();
  const made = new Map<string, { digest: string; reads: Reads; bytes: Uint8Array; pom: Pom | undefined }>();
  const total = new Set([...workspace.templates.map(outputPathOf), ...workspace.plainPoms]).size;

  function make(recipe: Recipe): Document {
    const { path } = recipe.source;
    const known = memo.entries.get(path);
    if (known && known.digest === digestOf(recipe, known.reads)) {
      entries.set(path, known);
      return new Recalled(recipe, known.bytes, known.outline);
    }
    entries.delete(path);
    const done = entries.size + made.size;
    if (done % 100 === 0) options.onProgress?.({ phase: "rendering", done, total: Math.max(done, total) });
    const { document, reads } = makeObserved(recipe);
    const { bytes, pom, diagnostics, rendered } = document;
    if (!bytes || diagnostics.length > 0 || rendered?.secrets.size) return document;
    made.set(path, { digest: digestOf(recipe, reads), reads, bytes, pom });
    // What it took to make it can be let go, which in a large workspace is most of the memory.
    return new Recalled(recipe, bytes, pom);
  }

  const properties = loadProperties(workspace.properties);
  const shelf = shelve(workspace, properties, workspace.out, make);
  let artifactIds = new Set(memo.artifactIds);
  const shapeOf = (document: Document): string =>
    (entries.get(document.source.path) ?? outline(document.pom, artifactIds)).shape;

  function enterMade(): void {
    for (const [path, { pom, ...entry }] of made)
      if (!entries.has(path)) entries.set(path, { ...entry, ...outline(pom, artifactIds) });
  }

  let remembered = memo.layout;
  let layout: Layout;
  if (remembered && remembered.digest === layoutDigest(workspace, shelf, shapeOf))
    layout = { ...remembered, diagnostics: [] };
  else {
    const known = [...shelf.documents.values()];
    const linked = linkProjects(workspace, shelf);
    const present = [...linked.roots, ...shelf.documents.keys()].flatMap(
      (path) => linked.graph.coordinatesOf(path)?.artifactId ?? [],
    );
    if (entries.size === 0) artifactIds = new Set(present);
    // A new project may be what a reference names that was left out of a remembered POM.
    else if (!present.every((id) => artifactIds.has(id))) return planIncrementally(workspace, EMPTY_MEMO, options);
    layout = linked;
    remembered = undefined;
    // Modules that lead to further documents or into target/ have to be followed each time.
    const isSettled =
      known.length === shelf.documents.size && known.every((each) => shelf.documents.get(each.path) === each);
    enterMade();
    const digest = isSettled && linked.diagnostics.length === 0 ? layoutDigest(workspace, shelf, shapeOf) : undefined;
    if (digest) remembered = { digest, projects: linked.projects, aggregator: linked.aggregator };
  }
  enterMade();

  const diagnostics = allDiagnostics(workspace, properties, shelf, layout);
  const plan = planBuildTree(workspace, { ...shelf, ...layout, diagnostics }, options);
  const isNews = made.size > 0 || entries.size !== memo.entries.size || remembered?.digest !== memo.layout?.digest;
  return isNews ? { ...plan, memo: { entries, artifactIds: [...artifactIds], layout: remembered } } : plan;
}
