import { dotDiagram, mermaidDiagram } from "../graph/diagrams.js";
import { projectPicture, repoPicture } from "../graph/picture.js";
import { projectList } from "../graph/project-list.js";
import { foldToRepos } from "../graph/repos.js";
import { treeText } from "../graph/tree.js";
import type { WorkspaceGraph } from "../graph/workspace-graph.js";
import type { Outcome } from "./command.js";
import type { Session } from "./session.js";

/** A graph in the format that was asked for. */
export function graphOutcome(graph: WorkspaceGraph, byRepo: boolean, { format, colors }: Session): Outcome {
  if (format === "pl") return projectList(graph);
  const repos = byRepo ? foldToRepos(graph) : undefined;
  if (format === "json") {
    const edges = graph.edges.map(({ from, to, kind, declaredIn, profile = null, certain }) => ({
      from,
      to,
      kind,
      declaredIn,
      profile,
      certain,
    }));
    return { diagnostics: [], json: repos ? { ...repos } : { ...graph, edges } };
  }
  const picture = repos ? repoPicture(repos) : projectPicture(graph);
  if (format === "mermaid") return { diagnostics: [], text: mermaidDiagram(picture) };
  return { diagnostics: [], text: format === "dot" ? dotDiagram(picture) : treeText(picture, colors) };
}
