import { lineageOf, type ProjectGraph } from "../pom/graph.js";
import { groupBy } from "../pom/group.js";
import type { Project } from "../pom/lineage.js";
import { linksFor, type Need } from "../pom/links.js";
import type { Reference } from "../pom/model.js";

export type EdgeKind = "parent" | "module" | "dependency" | "import" | "plugin" | "extension";

/** `from` inherits from, lists, depends on, imports or is built with `to`. Both are paths of POMs. */
export interface ProjectEdge {
  readonly from: string;
  readonly to: string;
  readonly kind: EdgeKind;
  /** The POM that declares it: `from`, or an ancestor. */
  readonly declaredIn: string;
  /** The profile of that POM that holds it. */
  readonly profile?: string;
  /** False when the version asked for, or that of `to`, is unknown, so that another release may be meant. */
  readonly certain: boolean;
}

const KINDS: Partial<Record<Reference["kind"], EdgeKind>> = {
  dependency: "dependency",
  bom: "import",
  plugin: "plugin",
  "plugin-dependency": "plugin",
  extension: "extension",
};

/** Maven adds these to a project that does not name them. The second group only to one that is not a `pom`. */
const ALWAYS_BOUND = /^maven-(clean|install|deploy|site)-plugin$/;
const BOUND_FOR_CODE = /^maven-(resources|compiler|surefire)-plugin$/;

/** A plugin's dependencies follow it in the list of references. */
const pluginOf = ({ owner, reference }: Need): string => {
  const { references } = owner.pom;
  const holder = references
    .slice(0, references.indexOf(reference) + 1)
    .findLast(({ kind }) => kind !== "plugin-dependency");
  return holder?.artifactId?.value ?? "";
};

/** The plugins of a project in Maven's order: its parent's, with each new one before the next that both have. */
function pluginsOf(lineage: readonly Project[]): string[] {
  let merged: string[] = [];
  for (const { pom } of lineage.toReversed()) {
    let pending: string[] = [];
    for (const name of new Set(
      pom.references.filter(({ kind }) => kind === "plugin").map((each) => each.artifactId?.value ?? ""),
    )) {
      if (!merged.includes(name)) pending.push(name);
      else [merged, pending] = [merged.toSpliced(merged.indexOf(name), 0, ...pending), []];
    }
    merged.push(...pending);
  }
  return merged;
}

/** The needs for plugins that the project runs, as opposed to those that it only manages. */
function pluginNeeds(lineage: readonly Project[], needs: readonly Need[]): Need[] {
  const plugins = pluginsOf(lineage);
  const packaging = lineage[0]?.pom.packaging?.value ?? "jar";
  const isBound = (name: string) =>
    ALWAYS_BOUND.test(name) ||
    (packaging !== "pom" && BOUND_FOR_CODE.test(name)) ||
    name === `maven-${packaging}-plugin`;
  const names = new Set([...plugins, ...needs.map(pluginOf).filter(isBound)]);
  const isDependency = ({ reference }: Need) => Number(reference.kind === "plugin-dependency");
  return [...names].flatMap((name) =>
    needs.filter((need) => pluginOf(need) === name).sort((a, b) => isDependency(a) - isDependency(b)),
  );
}

/** All edges from one project. Those that order a build stand in the order in which Maven follows them. */
export function edgesFrom(graph: ProjectGraph, from: string): ProjectEdge[] {
  const versionAt = (path: string) => graph.coordinatesOf(path)?.version;
  const edgesOf = (need: Need): ProjectEdge[] => {
    const { reference, owner, candidates, version } = need;
    const kind = KINDS[reference.kind];
    const met = linksFor(need, versionAt).map(({ to }) => to);
    const targets =
      met.length > 0 ? met : candidates.filter((to) => version === undefined || versionAt(to) === undefined);
    const edge = { from, declaredIn: owner.path, profile: reference.profile, certain: met.length > 0 };
    return kind ? targets.filter((to) => to !== from).map((to) => ({ ...edge, to, kind })) : [];
  };
  // A POM's own entries stand before inherited ones, and those of its profiles after its others.
  const needs = [...groupBy(graph.needsOf(from), ({ owner }) => owner).values()].flatMap((level) => level.toReversed());
  const ofKind = (kind: EdgeKind) => needs.filter(({ reference }) => KINDS[reference.kind] === kind);
  const [parent, plugins] = [graph.parentOf(from), ofKind("plugin")];
  const own = { from, declaredIn: from, certain: true };
  return [
    ...ofKind("dependency").flatMap(edgesOf),
    ...(parent === undefined ? [] : [{ ...own, to: parent, kind: "parent" as const }]),
    ...(plugins.length > 0 ? pluginNeeds(lineageOf(graph, from), plugins) : []).flatMap(edgesOf),
    ...[...ofKind("extension"), ...ofKind("import")].flatMap(edgesOf),
    ...graph
      .moduleEdgesOf(from)
      .flatMap(({ to, profile }) => (to ? { ...own, to, profile, kind: "module" as const } : [])),
  ];
}
