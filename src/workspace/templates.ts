import { nameOf } from "./paths.js";
import { isPomTemplateName, type Listing } from "./walk.js";

export const outputPathOf = (template: string): string => template.slice(0, -".hbs".length);

/** The templates of a listing, sorted. Below a project's `src/`, only a glob that spells out `src` finds one. */
export async function findTemplates(
  root: string,
  listing: Listing,
  configured: readonly string[] = [],
): Promise<string[]> {
  const candidates = listing.files.filter((path) => path.endsWith(".hbs"));
  const outsideSrc = candidates.filter((path) => !listing.testData.has(path));
  // The built-in names alone are not worth loading globby, which takes longer than rendering ten modules.
  if (configured.length === 0) return outsideSrc.filter((path) => isPomTemplateName(nameOf(path))).sort();
  const { filesAmong } = await import("./glob-search.js");
  const found = filesAmong(root, outsideSrc, ["**/{pom,pom-*,*-pom}.xml.hbs", ...configured]);
  const forSrc = configured.filter((glob) => glob.startsWith("!") || glob.split("/").includes("src"));
  if (forSrc.every((glob) => glob.startsWith("!"))) return found.sort();
  const belowSrc = candidates.filter((path) => listing.testData.has(path));
  return [...found, ...filesAmong(root, belowSrc, forSrc)].sort();
}
