import type { Document } from "../build-tree/document.js";
import type { Rendering } from "../build-tree/rendering.js";
import { processorPaths } from "../import/processor-paths.js";
import { decodeXml } from "../workspace/text.js";

function extended(document: Document): Document {
  const { pom, rendered, source } = document;
  if (!pom) return document;
  const text = (rendered ? rendered.output : decodeXml(source).source)?.text ?? "";
  const processors = processorPaths(text).map((each) => ({ ...each, kind: "dependency" as const }));
  return { ...document, pom: { ...pom, references: [...pom.references, ...processors] } };
}

/** Counts annotation processors as dependencies: the compiler plugin fetches them from the project's repositories. */
export const withProcessors = (rendering: Rendering): Rendering => ({
  ...rendering,
  documents: new Map([...rendering.documents].map(([path, document]) => [path, extended(document)])),
});
