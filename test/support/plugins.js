/** A POM's `<plugin>` from `group:artifact:version`, with one execution in `phase` for each `[goal, configuration]`. */
export function plugin(coordinates, phase, ...executions) {
  const [groupId, artifactId, version] = coordinates.split(":");
  const runs = executions.map(
    ([goal, configuration = ""], id) =>
      `<execution><id>run-${id}</id><phase>${phase}</phase><goals><goal>${goal}</goal></goals>
        <configuration>${configuration}</configuration></execution>`,
  );
  return `<plugin><groupId>${groupId}</groupId><artifactId>${artifactId}</artifactId><version>${version}</version>
    <executions>${runs.join("")}</executions></plugin>`;
}

export const build = (...plugins) => `<build><plugins>${plugins.join("")}</plugins></build>`;

export const modules = (...paths) =>
  `<packaging>pom</packaging><modules>${paths.map((path) => `<module>${path}</module>`).join("")}</modules>`;
