import { activity, type Coordinates, type Located, type Pom, type Reference } from "./model.js";
import { asWarning, invalid, type Place, type PomProblem } from "./problem.js";

export const packagingHint = "write <packaging>pom</packaging>";

export const mayBePomPackaged = ({ packaging }: Pom): boolean => /^pom$|\$\{/.test(packaging?.value ?? "jar");

/** Models after 4.1.0 may have elements and rules that are not known here. */
export const isLaterModel = ({ modelVersion }: Pom): boolean => /^4\.[2-9]\.0$/.test(modelVersion?.value ?? "");

/** Checks the coordinates, modules and references. `project` is where something missing is reported. */
export function checkModel(pom: Pom, project: Place): PomProblem[] {
  const problems = [...checkIdentity(pom, project), ...checkModules(pom, project)];
  for (const reference of pom.references) checkReference(pom, reference, problems);
  return problems;
}

type Field = keyof Coordinates | "modelVersion";

function lacking(holder: { readonly [Key in Field]?: Located }, field: Field, tag: string, place: Place): PomProblem {
  const empty = holder[field];
  const example = field === "modelVersion" ? "4.0.0" : "...";
  return empty
    ? invalid(empty, `the <${field}> of <${tag}> is empty`, "give it a value")
    : invalid(place, `<${tag}> has no <${field}>`, `add <${field}>${example}</${field}>`);
}

/** An id with `${...}` in it is judged by Maven alone. */
const isBadId = (id: Located | undefined): id is Located => id !== undefined && !/^[\w.-]*$|\$\{/.test(id.value);

const badId = (id: Located): PomProblem =>
  invalid(id, `${JSON.stringify(id.value)} is not a valid id`, 'use only letters, digits, ".", "-" and "_"');

function checkIdentity(pom: Pom, project: Place): PomProblem[] {
  const { modelVersion, parent } = pom;
  const problems = [pom.groupId, pom.artifactId].filter(isBadId).map(badId);
  if (!modelVersion?.value) problems.push(lacking(pom, "modelVersion", "project", project));
  else if (modelVersion.value !== "4.0.0" && modelVersion.value !== "4.1.0" && !isLaterModel(pom)) {
    const hint = "it is the version of the POM format: write 4.0.0, or 4.1.0 for Maven 4";
    problems.push(invalid(modelVersion, `${JSON.stringify(modelVersion.value)} is no model version`, hint));
  }
  for (const field of ["groupId", "artifactId", "version"] as const) {
    const inherited = parent !== undefined && field !== "artifactId" && !pom[field];
    if (!inherited && !pom[field]?.value) problems.push(lacking(pom, field, "project", project));
    // Maven 4 fills in what is missing from the POM at the relative path.
    const inferred = !parent?.[field] && parent?.relativePath?.value !== "";
    if (parent && !inferred && !parent[field]?.value) problems.push(lacking(parent, field, "parent", parent));
  }
  const ownGroup = pom.groupId?.value;
  if (parent?.artifactId && parent.artifactId.value === pom.artifactId?.value && parent.groupId?.value === ownGroup) {
    const hint = "give the project an artifactId of its own";
    problems.push(invalid(parent.artifactId, "the parent has the same groupId and artifactId as the project", hint));
  }
  return problems;
}

function checkModules(pom: Pom, project: Place): PomProblem[] {
  const problems: PomProblem[] = [];
  const listed = new Map<string, Located>();
  for (const module of pom.modules) {
    // Maven merges the modules of a profile into the others, repeats and all.
    const first = module.profile === undefined ? listed.get(module.value) : undefined;
    if (module.value === "") {
      const problem = invalid(module, "a module is empty", "name the module's folder, or remove the element");
      problems.push(activity(pom, module) === "always" ? problem : asWarning(problem));
    } else if (first) {
      const related = { offset: first.offset, label: "the first one" };
      problems.push(invalid(module, `the module "${module.value}" is listed twice`, "remove one of them", related));
    } else listed.set(module.value, module);
  }
  if (pom.modules.length > 0 && !mayBePomPackaged(pom)) {
    const message = `a project with modules cannot be packaged as "${pom.packaging?.value ?? "jar"}"`;
    const problem = invalid(pom.packaging ?? project, message, packagingHint);
    problems.push(pom.modules.some((module) => activity(pom, module) === "always") ? problem : asWarning(problem));
  }
  return problems;
}

function checkReference(pom: Pom, reference: Reference, problems: PomProblem[]): void {
  const { kind, groupId, artifactId, version } = reference;
  if (kind === "plugin" || kind === "managed-plugin") {
    // Maven checks these as it reads the file, whether or not the profile is active.
    if (!artifactId?.value) problems.push(lacking(reference, "artifactId", "plugin", reference));
    if (groupId?.value === "") problems.push(lacking(reference, "groupId", "plugin", reference));
    if (version?.value === "") problems.push(lacking(reference, "version", "plugin", reference));
  } else if (kind === "dependency" || kind === "managed-dependency" || kind === "bom") {
    const report = (problem: PomProblem) =>
      problems.push(activity(pom, reference) === "always" ? problem : asWarning(problem));
    if (!artifactId?.value) report(lacking(reference, "artifactId", "dependency", reference));
    // Maven 4 can take the groupId from a project of the reactor.
    const inferred = !groupId && pom.modelVersion?.value !== "4.0.0";
    if (!groupId?.value && !inferred) report(lacking(reference, "groupId", "dependency", reference));
    if (version?.value === "" && kind !== "managed-dependency")
      report(lacking(reference, "version", "dependency", reference));
    if (isBadId(groupId)) report(badId(groupId));
    if (isBadId(artifactId)) report(badId(artifactId));
  }
}
