import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { type Rendering, renderWorkspace } from "../build-tree/rendering.js";
import { type Diagnostic, error, hasErrors, inFile, tidy, warning } from "../diagnostics/diagnostic.js";
import { PomgenError } from "../diagnostics/failure.js";
import type { Config } from "../workspace/config-schema.js";
import type { InputFile } from "../workspace/inputs.js";
import type { Workspace } from "../workspace/load.js";
import { folderOf } from "../workspace/paths.js";
import { PROPERTIES_FILE } from "../workspace/property-files.js";
import { type Candidate, findCandidates } from "./candidates.js";
import { type Disagreement, disagreementsOf } from "./disagreements.js";
import { type Draft, draftImport, type Material } from "./draft.js";
import { findSites } from "./find-sites.js";
import { type KnownKeys, knownKeys } from "./known-keys.js";
import type { Opened } from "./open.js";
import { configEdit } from "./settings.js";
import type { SourceEdit } from "./source-edits.js";
import { verify } from "./verify.js";

export interface ImportPlan {
  readonly root: string;
  readonly out: string;
  readonly settings: Config;
  readonly draft: Draft;
  /** In an order in which a run that is cut short leaves a workspace that renders, and that the next one completes. */
  readonly edits: readonly SourceEdit[];
  readonly disagreements: readonly Disagreement[];
  /** None is an error. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface ImportOptions {
  /** Also lift each repo's own version, and the references to it. */
  readonly projectVersions?: boolean;
}

/** The file that takes new shared pins: `versions.properties`, else the last configured one inside the workspace. */
function sharedFile({ properties: { shared } }: Workspace): InputFile | undefined {
  const own = shared.filter(({ path, remote }) => !remote && !path.startsWith("../") && !isAbsolute(path));
  return own.find(({ path }) => path === PROPERTIES_FILE) ?? own.at(-1);
}

/** Drafts until all comes back as it was. Each round leaves more POMs plain, or avoids more names. */
function settle(before: Rendering, found: ReadonlyMap<string, Candidate>, known: KnownKeys, material: Material) {
  const candidates = new Map(found);
  const reserved = new Set(known.reserved);
  const refusals: Diagnostic[] = [];
  for (;;) {
    const draft = draftImport(candidates, { ...known, reserved }, material);
    const { after, refused, disturbed } = verify(material.workspace, before, draft);
    if (refused.size + disturbed.size === 0) return { draft, after, refusals };
    for (const [path, refusal] of disturbed.size === 0 ? refused : []) {
      candidates.delete(path);
      refusals.push(refusal);
    }
    for (const [template, uses] of disturbed) {
      const culprits = draft.pins.filter(({ key, values }) => values.size > 0 && uses.has(key));
      for (const { key } of culprits) reserved.add(key);
      if (culprits.length > 0) continue;
      const hint = "it asks for whole groups of keys; narrow that, and import again";
      throw new PomgenError(
        [inFile(template, error("import-conflict", `the new pins would change ${template}`, hint))],
        1,
      );
    }
  }
}

/** The errors that `render` will report. They were in the POMs before, and are no reason to hold the import back. */
function faultsLeft(after: Rendering, refusals: readonly Diagnostic[]): Diagnostic[] {
  const told = new Set(refusals.map(({ file, line }) => `${file}:${line}`));
  return after.diagnostics
    .filter(({ severity }) => severity === "error")
    .map((fault) => {
      const message = told.has(`${fault.file}:${fault.line}`) ? `a build needs ${fault.file}` : fault.message;
      const hint = told.has(`${fault.file}:${fault.line}`)
        ? 'repair it, or list its repo under "exclude" in pomgen.json'
        : fault.hint;
      return { ...fault, ...warning("unrenderable-workspace", `pomgen render will fail: ${message}`, hint) };
    });
}

/** Writes nothing. Throws a `PomgenError` if there is nothing to import, or if the workspace's own files are broken. */
export function planImport(
  { workspace, settings }: Opened,
  { projectVersions = false }: ImportOptions = {},
): ImportPlan {
  const { root, out, config } = workspace;
  const before = renderWorkspace(workspace);
  const ofInputs = [...workspace.diagnostics, ...before.properties.diagnostics];
  if (hasErrors(ofInputs)) throw new PomgenError(tidy(ofInputs), 1);

  const projects = [...before.documents.values()].flatMap(({ path, pom }) => (pom ? [{ path, pom }] : []));
  const all = findSites(projects, (folder) => existsSync(join(root, folder, ".git")));
  const known = knownKeys(before, all);
  const found = findCandidates(workspace, before);
  const shared = sharedFile(workspace);
  const { draft, after, refusals } = settle(before, found.candidates, known, {
    workspace,
    shared,
    sites: all.filter(({ release }) => !release || projectVersions || known.ofRelease.has(release)),
    properties: before.properties,
    projectFolders: new Set([...found.candidates.keys()].map(folderOf)),
  });
  const plain = [...found.refusals, ...refusals];
  if (draft.templates.length + workspace.templates.length === 0) {
    const hint =
      plain.length > 0
        ? "see the reasons above"
        : "run it in a Maven repo or a folder of them, or start with pomgen init";
    throw new PomgenError(
      [...plain, inFile(null, error("no-projects", `there is no POM to import in ${root}`, hint))],
      1,
    );
  }

  const sharedEdit = draft.properties.get("");
  const listed = config.values.properties;
  // Optional, so that the config is valid before the file is there.
  const entry = { path: PROPERTIES_FILE, optional: true };
  const wanted =
    sharedEdit && !shared && listed !== undefined ? { ...settings, properties: [...[listed].flat(), entry] } : settings;
  const overrides = [...draft.properties.values()].filter((edit) => edit !== sharedEdit);
  return {
    root,
    out,
    settings: wanted,
    draft,
    edits: [configEdit(root, wanted) ?? [], overrides, sharedEdit ?? [], draft.templates].flat(),
    disagreements: disagreementsOf(draft.pins, after),
    diagnostics: tidy([...plain, ...draft.diagnostics, ...faultsLeft(after, plain)]),
  };
}
