import { groupBy } from "../pom/group.js";
import { folderOf, foldersAbove } from "../workspace/paths.js";
import { familyNamedBy, isFamily, stemsFor } from "./artifact-names.js";
import type { KnownKey, KnownKeys } from "./known-keys.js";
import type { Release, Site } from "./site.js";

/** The sites that are the same thing, and should share a key. */
export interface Kind {
  readonly sites: Site[];
  readonly artifacts: Set<string>;
  readonly partial: boolean;
  readonly release?: Release;
  /** The key that the workspace has for it. */
  known?: KnownKey;
}

function kindOf(sites: Site[], release?: Release): Kind {
  const artifacts = new Set(release?.artifacts ?? sites.flatMap((site) => site.artifacts));
  return { sites, artifacts, release, partial: sites[0]?.partial ?? false };
}

function absorb(kind: Kind, other: Kind): void {
  for (const site of other.sites) kind.sites.push(site);
  for (const artifact of other.artifacts) kind.artifacts.add(artifact);
  kind.known ??= other.known;
}

const holds = (outer: Kind, inner: Kind): boolean => [...inner.artifacts].every((each) => outer.artifacts.has(each));

/** Namesakes are one thing only if they share an artifact, or the family that they are named after. */
function relatives(name: string, namesakes: readonly Kind[]): Kind[] {
  const marksOf = ({ artifacts, partial }: Kind): string[] =>
    [...artifacts].flatMap((each) => [each, familyNamedBy(name, each) ?? each]).map((mark) => `${partial} ${mark}`);
  const owners = new Map<string, Kind>();
  const kinds = new Set<Kind>();
  for (const kind of namesakes) {
    const marks = marksOf(kind);
    const [first = kind, ...others] = new Set([...marks.flatMap((mark) => owners.get(mark) ?? []), kind]);
    kinds.add(first);
    for (const other of others) {
      absorb(first, other);
      kinds.delete(other);
    }
    for (const mark of others.length > 1 ? marksOf(first) : marks) owners.set(mark, first);
  }
  return [...kinds];
}

/** Two names in one project, or in a project and its module, were kept apart on purpose. */
function standTogether(a: Kind, b: Kind): boolean {
  const isBelow = (inner: Kind, outer: Kind): boolean => {
    const folders = new Set(outer.sites.map(({ path }) => folderOf(path)));
    return inner.sites.some(({ path }) => foldersAbove(path).some((folder) => folders.has(folder)));
  };
  return isBelow(a, b) || isBelow(b, a);
}

/** Whether properties with different names are the version of the same thing. */
function isSynonym(kind: Kind, other: Kind): boolean {
  const [outer, inner] = kind.artifacts.size < other.artifacts.size ? [other, kind] : [kind, other];
  const isWhole = outer.release || outer.artifacts.size === inner.artifacts.size || isFamily(outer.artifacts);
  return Boolean(isWhole) && holds(outer, inner) && !standTogether(kind, other);
}

/** The kind that a literal version belongs to, among those that version its artifact. */
function homeFor(artifact: string, version: string, candidates: readonly Kind[]): Kind | undefined {
  const fitting = candidates.filter((kind) => kind.release || isFamily(kind.artifacts));
  const ownName = `${stemsFor(artifact)[0]}.version`;
  const agrees = ({ known, sites }: Kind) => known?.values.has(version) || sites.some(({ at }) => at.value === version);
  return fitting.length < 2
    ? fitting[0]
    : (fitting.find(({ known }) => known?.key === ownName) ?? fitting.find(agrees) ?? fitting[0]);
}

/** Sorts sites into kinds by what they are the version of. Equal values alone never join two. */
export function sortIntoKinds(sites: readonly Site[], keys: KnownKeys): Kind[] {
  const known = new Map<string, Kind>();
  for (const each of keys.byName.values()) {
    if (keys.reserved.has(each.key)) continue;
    known.set(each.key, { sites: [], artifacts: new Set(each.artifacts), partial: each.partial, known: each });
  }
  const releases: Kind[] = [];
  const byRelease = groupBy(sites, ({ release, partial }) => (partial ? undefined : release));
  for (const [release, members] of byRelease) {
    if (!release) continue;
    const existing = known.get(keys.ofRelease.get(release) ?? "");
    if (existing) absorb(existing, kindOf(members));
    else releases.push(kindOf(members, release));
  }

  const byName = groupBy(byRelease.get(undefined) ?? [], ({ property }) => property);
  const named = [...byName].flatMap(([name, members]) => {
    if (name === undefined) return [];
    const existing = known.get(name);
    const namesakes = members.map((site) => kindOf([site]));
    // The known key comes first, and so is the one that takes the others in.
    return relatives(name, existing ? [existing, ...namesakes] : namesakes).filter((kind) => kind !== existing);
  });

  const kinds: Kind[] = [];
  const byArtifact = new Map<string, Set<Kind>>();
  function index(kind: Kind): void {
    for (const artifact of kind.partial ? [] : kind.artifacts) {
      byArtifact.set(artifact, (byArtifact.get(artifact) ?? new Set<Kind>()).add(kind));
    }
  }
  function settle(kind: Kind, home?: Kind): void {
    if (home) absorb(home, kind);
    else kinds.push(kind);
    index(home ?? kind);
  }
  for (const kind of [...releases, ...known.values()]) settle(kind);
  for (const kind of named.sort((a, b) => b.artifacts.size - a.artifacts.size || b.sites.length - a.sites.length)) {
    const near = new Set([...kind.artifacts].flatMap((artifact) => [...(byArtifact.get(artifact) ?? [])]));
    settle(kind, kind.partial ? undefined : [...near].find((other) => isSynonym(other, kind)));
  }
  for (const [artifact = "", literals] of groupBy(byName.get(undefined) ?? [], ({ artifacts }) => artifacts[0])) {
    const candidates = [...(byArtifact.get(artifact) ?? [])];
    const homeless: Site[] = [];
    for (const [version, members] of groupBy(literals, ({ at }) => at.value)) {
      const home = homeFor(artifact, version, candidates);
      for (const site of members) (home?.sites ?? homeless).push(site);
    }
    kinds.push(kindOf(homeless));
  }
  return kinds.filter((kind) => kind.sites.length > 0);
}
