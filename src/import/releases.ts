import { groupBy } from "../pom/group.js";
import type { Interpolate } from "../pom/interpolate.js";
import type { Heir } from "../pom/lineage.js";
import { folderOf, foldersAbove } from "../workspace/paths.js";
import type { Release } from "./site.js";

export interface Releases {
  of(project: Heir): Release | undefined;
  /** The release that `from` means when it names an artifact at this version. */
  named(from: Heir, artifact: string, version: string | undefined): Release | undefined;
}

const depthOf = ({ path }: Heir): number => path.split("/").length;

/** A project's repo is the nearest checkout around it that has a POM, else the outermost project around it. */
export function findReleases(
  projects: readonly Heir[],
  interpolate: Interpolate,
  isCheckout: (folder: string) => boolean,
): Releases {
  const folders = new Set(projects.map(({ path }) => folderOf(path)));
  const checkouts = new Set([...folders].filter(isCheckout));
  const members = projects
    .toSorted((a, b) => depthOf(a) - depthOf(b))
    .flatMap((project) => {
      const around = foldersAbove(project.path).filter((folder) => folders.has(folder));
      const repo = around.find((folder) => checkouts.has(folder)) ?? around.at(-1);
      const artifact = [project.groupId, project.pom.artifactId?.value]
        .map((part) => interpolate(project, part) ?? part)
        .join(":");
      const version = interpolate(project, project.version) ?? project.version;
      return version === undefined ? [] : [{ project, repo, artifact, version }];
    });

  const releases = new Map<Heir, Release>();
  for (const together of groupBy(members, ({ repo, version }) => `${repo}\0${version}`).values()) {
    const release = { artifacts: together.map(({ artifact }) => artifact), version: together[0]?.version ?? "" };
    for (const { project } of together) releases.set(project, release);
  }
  const byArtifact = groupBy(members, ({ artifact }) => artifact);
  const repos = new Map(members.map(({ project, repo }) => [project, repo]));
  return {
    of: (project) => releases.get(project),
    named(from, artifact, version) {
      const fitting = byArtifact.get(artifact)?.filter((member) => member.version === version);
      const meant = fitting?.find(({ repo }) => repo === repos.get(from)) ?? fitting?.[0];
      return meant && releases.get(meant.project);
    },
  };
}
