import { checkModel, isLaterModel } from "./check-model.js";
import { checkSections } from "./check-sections.js";
import { checkStructure } from "./check-structure.js";
import { checkVersions } from "./check-versions.js";
import { namePlace } from "./element.js";
import { extractPom } from "./extract.js";
import type { Pom } from "./model.js";
import { asWarning, invalid, type PomProblem } from "./problem.js";
import { parseXml } from "./xml.js";

/** Reads and checks one POM. `pom` is there whenever the text is a well-formed `<project>`, even with errors. */
export function readPom(text: string): { pom?: Pom; problems: PomProblem[] } {
  const { root, problems } = parseXml(text);
  if (!root) return { problems };
  if (root.localName !== "project") {
    return { problems: [invalid(namePlace(root), `the root element is <${root.name}>`, "a POM's root is <project>")] };
  }
  const pom = extractPom(root, text);
  const structure = checkStructure(root, text);
  // A mistyped or misplaced element would be reported a second time, as a missing one.
  const content = structure.length > 0 ? [] : [...checkModel(pom, namePlace(root)), ...checkSections(root, text)];
  const found = [...structure, ...content, ...checkVersions(pom)];
  const all = [...problems, ...(isLaterModel(pom) ? found.map(asWarning) : found)];
  return { pom, problems: all.sort((a, b) => a.offset - b.offset) };
}
