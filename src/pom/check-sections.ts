import { child, entries, namePlace, textOf, valuePlace, type XmlElement } from "./element.js";
import { invalid, type PomProblem } from "./problem.js";

/** Checks the parts of a POM that the model leaves out: ids that must be unique, repositories and switches. */
export function checkSections(root: XmlElement, source: string): PomProblem[] {
  const problems: PomProblem[] = [];

  const requireUniqueIds = (elements: readonly XmlElement[]) => {
    if (elements.length < 2) return;
    const seen = new Map<string, number>();
    for (const element of elements) {
      const id = child(element, "id");
      const value = id ? textOf(id) : "default";
      const place = id ? valuePlace(id, source) : namePlace(element);
      const offset = seen.get(value);
      if (offset === undefined) seen.set(value, place.offset);
      else {
        const message = `two <${element.name}> elements have ${id ? `the id "${value}"` : "no <id>"}`;
        problems.push(invalid(place, message, "give each an <id> of its own", { offset, label: "the first one" }));
      }
    }
  };

  const requireBoolean = (holder: XmlElement, name: string) => {
    const element = child(holder, name);
    if (!element || /^(?:true|false|)$|\$\{/i.test(textOf(element))) return;
    const message = `<${name}> cannot be ${JSON.stringify(textOf(element))}`;
    problems.push(invalid(valuePlace(element, source), message, "write true or false"));
  };

  const checkRepositories = (repositories: readonly XmlElement[]) => {
    for (const repository of repositories) {
      for (const name of ["id", "url"]) {
        const field = child(repository, name);
        if (field && textOf(field) !== "") continue;
        problems.push(invalid(namePlace(field ?? repository), `<${repository.name}> has no <${name}>`, "give it one"));
      }
    }
    requireUniqueIds(repositories.filter((repository) => child(repository, "id")));
  };

  const profiles = entries(root, "profiles");
  requireUniqueIds(profiles);
  for (const section of [root, ...profiles]) {
    const build = child(section, "build");
    for (const plugin of [...entries(build, "plugins"), ...entries(child(build, "pluginManagement"), "plugins")]) {
      requireUniqueIds(entries(plugin, "executions"));
    }
    checkRepositories(entries(section, "repositories"));
    checkRepositories(entries(section, "pluginRepositories"));
  }

  const build = child(root, "build");
  for (const dependency of entries(root, "dependencies")) requireBoolean(dependency, "optional");
  for (const plugin of entries(build, "plugins")) {
    requireBoolean(plugin, "inherited");
    requireBoolean(plugin, "extensions");
  }
  for (const resource of [...entries(build, "resources"), ...entries(build, "testResources")]) {
    requireBoolean(resource, "filtering");
  }

  const modelVersion = child(root, "modelVersion");
  const subprojects = child(root, "subprojects");
  if (subprojects?.children.length && modelVersion && textOf(modelVersion) === "4.0.0") {
    const hint = "write <modules> and <module>, or <modelVersion>4.1.0</modelVersion> for Maven 4";
    problems.push(invalid(namePlace(subprojects), "model 4.0.0 has no <subprojects>", hint));
  }
  return problems;
}
