import type { XmlElement } from "./element.js";
import type { PomProblem } from "./problem.js";
import { parseFullXml } from "./xml-full.js";
import { parsePlainXml } from "./xml-plain.js";

export type { XmlElement } from "./element.js";

/**
 * Reads XML as leniently as Maven does. With `root`, all problems are warnings; without it, there is one error.
 * A DTD is never read: an entity that it declares stays in the text as `&name;`.
 */
export function parseXml(text: string): { root?: XmlElement; problems: PomProblem[] } {
  const root = parsePlainXml(text);
  return root ? { root, problems: [] } : parseFullXml(text);
}
