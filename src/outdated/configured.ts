import type { Document } from "../build-tree/document.js";
import type { Rendering } from "../build-tree/rendering.js";
import { child, namePlace, textOf, valuePlace, type XmlElement } from "../pom/element.js";
import type { Reference } from "../pom/model.js";
import { parseXml } from "../pom/xml.js";
import { childText } from "../vendor/metadata.js";
import { decodeXml } from "../workspace/text.js";

/** The lists of artifacts in the configuration of the compiler plugin and of the dependency plugin. */
const LISTS = ["annotationProcessorPaths", "artifactItems"];

function listedIn(element: XmlElement, text: string, outerProfile?: string): Reference[] {
  const profile = outerProfile ?? (element.localName === "profile" ? childText(element, "id") : undefined);
  if (!LISTS.includes(element.localName)) return element.children.flatMap((each) => listedIn(each, text, profile));
  return element.children.map((item) => {
    const [groupId, artifactId, version] = ["groupId", "artifactId", "version"].map((name) => {
      const part = child(item, name);
      return part && { value: textOf(part), ...valuePlace(part, text) };
    });
    return { kind: "dependency", groupId, artifactId, version, profile, ...namePlace(item) };
  });
}

function extended(document: Document): Document {
  const { pom, rendered, source } = document;
  const text = (rendered ? rendered.output : decodeXml(source).source)?.text ?? "";
  const root = pom && LISTS.some((name) => text.includes(name)) ? parseXml(text).root : undefined;
  return pom && root
    ? { ...document, pom: { ...pom, references: [...pom.references, ...listedIn(root, text)] } }
    : document;
}

/** Counts as dependencies the artifacts that plugins fetch from the project's repositories, such as annotation processors. */
export const withConfiguredArtifacts = (rendering: Rendering): Rendering => ({
  ...rendering,
  documents: new Map([...rendering.documents].map(([path, document]) => [path, extended(document)])),
});
