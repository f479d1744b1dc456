import { groupBy } from "../pom/group.js";
import { compareVersions } from "../pom/version.js";
import type { Properties } from "../properties/scope.js";
import { childOf, folderOf, foldersAbove } from "../workspace/paths.js";
import { PROPERTIES_FILE } from "../workspace/property-files.js";
import type { Site } from "./site.js";
import { byFrequency, byText } from "./tally.js";

export interface Ground {
  /** As they are before the import. */
  readonly properties: Properties;
  /** The folders that hold a POM and can take an override. The root is not among them. */
  readonly overridable: ReadonlySet<string>;
}

export interface Placement {
  /** The definitions to add, by folder. `""` is the shared file. */
  readonly values: ReadonlyMap<string, string>;
  /** The sites to which no arrangement of files can give their value under this key. */
  readonly rejected: readonly Site[];
}

const newestFirst = (a: string, b: string): number => compareVersions(b, a) || byText(a, b);

const rank = ({ own, profile, property }: Site): number =>
  (own ? 0 : 4) + (profile === undefined ? 0 : 2) + (property === undefined ? 1 : 0);

/** The value that each folder wants. Where it has several, that of its most prominent site. */
function demandsOf(sites: readonly Site[]): Map<string, string> {
  const leastFirst = sites.toSorted((a, b) => rank(b) - rank(a) || b.at.offset - a.at.offset);
  return new Map(leastFirst.map(({ path, at }) => [folderOf(path), at.value]));
}

/** The most used value. A project's own version goes first, and a root POM's, because the root has no override. */
function sharedValue(sites: readonly Site[], demands: ReadonlyMap<string, string>): string | undefined {
  const forced = demands.get("") ?? sites.find(({ own }) => own)?.at.value;
  // A value that only modules below a project with another one use would reach no template from the shared file.
  const reaching = new Set<string>();
  for (const [folder, value] of demands) {
    if (foldersAbove(folder).every((above) => (demands.get(above) ?? value) === value)) reaching.add(value);
  }
  return forced ?? byFrequency(demands.values(), newestFirst).find((value) => reaching.has(value));
}

/** An override for a whole repo is worth it if it saves files, after those that must undo it in some modules. */
function commonValue(wanted: readonly string[], inherited: string | undefined): string | undefined {
  const [top] = byFrequency(wanted, newestFirst);
  const [gained, lost] = [top, inherited].map((value) => wanted.filter((each) => each === value).length);
  return lost === 0 || (gained ?? 0) > (lost ?? 0) + 1 ? top : undefined;
}

/**
 * Decides where to define a key so that each site gets its value. An override reaches every folder below it, so a
 * module that wants the former value gets it back. `frozen` are the folders in which the key must stay as it is.
 */
export function place(key: string, sites: readonly Site[], frozen: ReadonlySet<string>, ground: Ground): Placement {
  const { properties, overridable } = ground;
  const demands = demandsOf(sites);
  const values = new Map<string, string>();
  const existing = (folder: string) => properties.scopeFor(folder).resolve(key);
  function valueIn(folder: string): string | undefined {
    const found = existing(folder);
    const file = found?.definition?.layer === "override" ? found.definition.keySpan?.source.path : undefined;
    for (const above of [folder, ...foldersAbove(folder)]) {
      if (values.has(above)) return values.get(above);
      if (file === childOf(above, PROPERTIES_FILE)) break;
    }
    return found?.value;
  }
  const isOpen = (folder: string): boolean =>
    !frozen.has(folder) && existing(folder)?.definition === existing(folderOf(folder))?.definition;

  const shared = [...demands.keys()].some((folder) => !existing(folder)) ? sharedValue(sites, demands) : undefined;
  if (shared !== undefined) values.set("", shared);
  if ([...demands].some(([folder, value]) => valueIn(folder) !== value)) {
    const onTheWay = [...demands].flatMap(([folder, value]) =>
      [folder, ...foldersAbove(folder)].filter((each) => overridable.has(each)).map((above) => ({ above, value })),
    );
    // A folder sorts before those in it.
    for (const [folder, below] of [...groupBy(onTheWay, ({ above }) => above)].sort(([a], [b]) => byText(a, b))) {
      const inherited = valueIn(folder);
      const value =
        demands.get(folder) ??
        commonValue(
          below.map((each) => each.value),
          inherited,
        );
      if (value !== undefined && value !== inherited && isOpen(folder)) values.set(folder, value);
    }
  }
  return { values, rejected: sites.filter(({ path, at }) => valueIn(folderOf(path)) !== at.value) };
}
