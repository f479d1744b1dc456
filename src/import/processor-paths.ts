import { child, entries, namePlace, textOf, valuePlace, type XmlElement } from "../pom/element.js";
import type { Located, Reference } from "../pom/model.js";
import { parseXml } from "../pom/xml.js";

const LIST = "annotationProcessorPaths";

const listsIn = (element: XmlElement): XmlElement[] =>
  element.localName === LIST ? [element] : element.children.flatMap(listsIn);

/**
 * The compiler's annotation processors. To Maven they are mere configuration, but most are dependencies too, and
 * Lombok or MapStruct break when only one of the two versions moves.
 */
export function processorPaths(text: string): Reference[] {
  const root = text.includes(LIST) ? parseXml(text).root : undefined;
  if (!root) return [];
  const field = (path: XmlElement, name: string): Located | undefined => {
    const element = child(path, name);
    return element && { value: textOf(element), ...valuePlace(element, text) };
  };
  return [root, ...entries(root, "profiles")].flatMap((section) => {
    const build = child(section, "build");
    const profile = section === root ? undefined : (field(section, "id")?.value ?? "default");
    return (build ? listsIn(build) : [])
      .flatMap(({ children }) => children)
      .map((path) => ({
        kind: "plugin-dependency",
        ...namePlace(path),
        groupId: field(path, "groupId"),
        artifactId: field(path, "artifactId"),
        version: field(path, "version"),
        profile,
      }));
  });
}
