import { type Diagnostic, error, inFile, tidy } from "../diagnostics/diagnostic.js";
import { maskDiagnostic } from "../diagnostics/mask.js";
import { checkReactors } from "../pom/check-reactors.js";
import { buildGraph, type Project, type ProjectGraph, withAggregator } from "../pom/graph.js";
import { readPom } from "../pom/read.js";
import { loadProperties } from "../properties/load.js";
import type { Properties } from "../properties/scope.js";
import type { Surroundings } from "../template/state.js";
import type { Workspace } from "../workspace/load.js";
import { folderOf, nameOf } from "../workspace/paths.js";
import { outputPathOf } from "../workspace/templates.js";
import { isPomTemplateName } from "../workspace/walk.js";
import { AGGREGATOR, aggregatorText, ignoredMavenConfig, resolveGroups } from "./aggregator.js";
import { type Document, makeDocument, placeProblem, type Recipe } from "./document.js";
import { checkParentPath } from "./parent-path.js";
import { modulesBelow, outermostPoms, topPoms } from "./reactors.js";
import { type SourceTree, sourceTreeOf } from "./source-tree.js";
import { surroundingsOf } from "./surroundings.js";

/** Every POM of a workspace, rendered and checked. Each command works from this. */
export interface Rendering {
  readonly properties: Properties;
  readonly tree: SourceTree;
  /** By path in the build tree. The generated aggregator is not among them. */
  readonly documents: ReadonlyMap<string, Document>;
  /** The paths of the POMs that some build reaches, sorted: all templated ones, and the plain ones in their reactors. */
  readonly projects: readonly string[];
  /** The POMs that a build can start at. The first is that of the build tree's root. */
  readonly roots: readonly string[];
  /** The text of the generated `pom.xml`, unless the workspace's root has a POM. */
  readonly aggregator?: string;
  /** Holds the aggregator too. */
  readonly graph: ProjectGraph;
  readonly diagnostics: readonly Diagnostic[];
  /** All that a document depends on beside its own file. */
  readonly basis: readonly unknown[];
}

export interface RenderingOptions {
  /** The POMs will be written beside their templates, so `@workspaceDir` is the workspace itself. */
  readonly inPlace?: boolean;
  /**
   * An earlier rendering. Its documents are kept where their file, and the workspace's listing, partials and
   * properties, are the very same objects as then.
   */
  readonly reuse?: Rendering;
  /** Stands in for making a document from its recipe. */
  readonly make?: (recipe: Recipe) => Document;
}

const projectsAmong = (documents: ReadonlyMap<string, Document>): Project[] =>
  [...documents.values()].flatMap(({ path, pom }) => (pom ? [{ path, pom }] : []));

/** Renders the templates, reads the plain POMs, then follows modules to POMs that neither name nor place gave away. */
function collect(
  workspace: Workspace,
  tree: SourceTree,
  surroundings: (folder: string) => Surroundings,
  make: (recipe: Recipe) => Document,
  earlier?: Rendering,
) {
  const documents = new Map<string, Document>();
  const poms = new Set<string>();
  function add(path: string, isPom: boolean): void {
    const template = tree.templateFor(path);
    const source = workspace.read(template ?? path);
    const kept = earlier?.documents.get(path);
    if (kept?.source === source && kept.isPom === isPom) documents.set(path, kept);
    else
      documents.set(path, make({ source, isPom, surroundings: template ? surroundings(folderOf(path)) : undefined }));
    if (isPom) poms.add(path);
  }
  for (const template of workspace.templates) add(outputPathOf(template), isPomTemplateName(nameOf(template)));
  for (const path of workspace.plainPoms) if (!poms.has(path)) add(path, true);

  const top = topPoms([...poms].sort());
  const starts = [...new Set([...top, ...[...poms].filter((path) => documents.get(path)?.scope)])];
  for (;;) {
    const graph = buildGraph(projectsAmong(documents), tree.locate);
    const modules = modulesBelow(graph, starts);
    const unread = [...modules].filter((path) => !poms.has(path));
    if (unread.length === 0) return { documents, graph, top, projects: [...new Set([...starts, ...modules])].sort() };
    for (const path of unread) add(path, true);
  }
}

function aggregate(workspace: Workspace, tree: SourceTree, found: ReturnType<typeof collect>) {
  const { config } = workspace;
  if (found.documents.has(AGGREGATOR)) {
    const hint = "write them as profiles in the root POM";
    const unusable = error(
      "invalid-config",
      "groups need the generated aggregator, but the workspace's root has a POM",
      hint,
    );
    const hasGroups = Object.keys(config.values.groups ?? {}).length > 0;
    return { graph: found.graph, diagnostics: hasGroups ? [config.at(["groups"], unusable)] : [] };
  }
  const outermost = outermostPoms(found.graph, found.top);
  const { groups, diagnostics } = resolveGroups(workspace, found.graph, found.projects);
  const aggregator = aggregatorText(outermost, groups);
  const { pom } = readPom(aggregator);
  const graph = pom ? withAggregator(found.graph, { path: AGGREGATOR, pom }, tree.locate) : found.graph;
  const ofParents = found.projects.flatMap((path) => checkParentPath(graph, found.documents, path));
  return { aggregator, graph, diagnostics: [...diagnostics, ...ignoredMavenConfig(tree, outermost), ...ofParents] };
}

/** The root POM, then each project that no earlier root's modules lead to. */
function rootsOf(graph: ProjectGraph, projects: readonly string[]): string[] {
  const roots: string[] = [];
  const reached = new Set<string>();
  function add(path: string): void {
    if (reached.has(path)) return;
    roots.push(path);
    for (const member of [path, ...modulesBelow(graph, [path])]) reached.add(member);
  }
  add(AGGREGATOR);
  const rest = projects.filter((path) => !reached.has(path));
  const modules = modulesBelow(graph, rest);
  for (const path of [...rest.filter((each) => !modules.has(each)), ...rest]) add(path);
  return roots;
}

function noTemplates({ root }: Workspace): Diagnostic {
  const hint =
    "run pomgen import to convert existing POMs or pomgen init to start anew, or name the folder with --workspace";
  return inFile(null, error("no-templates", `there is no pom.xml.hbs in ${root}`, hint));
}

/** Writes nothing, and knows the disk only through the workspace. */
export function renderWorkspace(
  workspace: Workspace,
  { inPlace = false, reuse, make = makeDocument }: RenderingOptions = {},
): Rendering {
  const treeRoot = inPlace ? workspace.root : workspace.out;
  const basis = [workspace.listing, workspace.partials, workspace.properties, treeRoot];
  const earlier = reuse?.basis.every((part, index) => part === basis[index]) ? reuse : undefined;
  const properties = earlier?.properties ?? loadProperties(workspace.properties);
  const tree = sourceTreeOf(workspace);
  const found = collect(workspace, tree, surroundingsOf(workspace, tree, properties, treeRoot), make, earlier);
  const { documents, projects } = found;
  const { aggregator, graph, diagnostics: ofAggregator } = aggregate(workspace, tree, found);
  const roots = rootsOf(graph, projects);

  // A plain POM that no build reaches is only a file to copy, so what is wrong in it is nobody's problem.
  const reached = new Set(projects);
  const judged = [...documents.values()].filter(({ path, scope }) => scope || reached.has(path));
  const secrets = new Set(judged.flatMap(({ rendered }) => [...(rendered?.secrets ?? [])]));
  const ofReactors = checkReactors(graph, roots).flatMap((problem) => {
    const document = documents.get(problem.path);
    return document ? placeProblem(document, problem, (path) => documents.get(path)) : [inFile(null, problem)];
  });
  // A file that could not be read has no keys, and each use of one would be reported.
  const keysUnknown = properties.diagnostics.some(
    ({ severity, code }) => severity === "error" && (code === "invalid-encoding" || code === "limit-exceeded"),
  );
  const diagnostics = tidy([
    ...workspace.diagnostics,
    ...tree.diagnostics,
    ...(judged.some(({ scope }) => scope) ? [] : [noTemplates(workspace)]),
    ...properties.diagnostics,
    ...[...new Set(judged.map(({ scope }) => scope))].flatMap((scope) => scope?.diagnostics() ?? []),
    ...judged
      .flatMap((document) => document.diagnostics)
      .filter(({ code }) => !keysUnknown || code !== "missing-property"),
    ...ofAggregator,
    ...ofReactors.map((diagnostic) => maskDiagnostic(diagnostic, secrets)),
  ]);
  return { properties, tree, documents, projects, roots, aggregator, graph, diagnostics, basis };
}
