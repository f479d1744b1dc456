import { filesAmong } from "./globs.js";
import type { Listing } from "./walk.js";

const POM_TEMPLATES = ["**/{pom,pom-*,*-pom}.xml.hbs"];

export const outputPathOf = (template: string): string => template.slice(0, -".hbs".length);

/** The templates of a listing, sorted. Below a project's `src/`, only a glob that spells out `src` finds one. */
export function findTemplates(root: string, listing: Listing, configured: readonly string[] = []): string[] {
  const candidates = listing.files.filter((path) => path.endsWith(".hbs"));
  const outsideSrc = candidates.filter((path) => !listing.testData.has(path));
  const found = filesAmong(root, outsideSrc, [...POM_TEMPLATES, ...configured]);
  const forSrc = configured.filter((glob) => glob.startsWith("!") || glob.split("/").includes("src"));
  if (forSrc.every((glob) => glob.startsWith("!"))) return found.sort();
  const belowSrc = candidates.filter((path) => listing.testData.has(path));
  return [...found, ...filesAmong(root, belowSrc, forSrc)].sort();
}
