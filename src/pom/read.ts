import { extractPom } from "./extract.js";
import type { Pom } from "./model.js";
import type { PomProblem } from "./problem.js";
import { parseXml } from "./xml.js";

/** Reads and checks one POM. `pom` is there whenever the text is a well-formed `<project>`, even with errors. */
export function readPom(text: string): { pom?: Pom; problems: PomProblem[] } {
  const { root, problems } = parseXml(text);
  if (!root) return { problems };
  return { pom: extractPom(root, text), problems };
}
