/** The projects that Maven built, in order, by artifact id. */
export const builtProjects = ({ stdout }) => [...stdout.matchAll(/-< [^:\s]+:(\S+) >-/g)].map((match) => match[1]);

export const testsRun = ({ stdout }) =>
  [...stdout.matchAll(/Tests run: (\d+), Failures: 0, Errors: 0, Skipped: 0\r?$/gm)].reduce(
    (sum, match) => sum + Number(match[1]),
    0,
  );

const notPomgens = [
  // Maven 4 on the settings of `ownRepository`, and on downloading what ~/.m2 did not have.
  /deprecated option use in CLI|--global-settings/,
  /while a cached not-found/,
];

export const warnings = ({ stdout, stderr }) =>
  `${stdout}\n${stderr}`
    .split(/\r?\n/)
    .filter((line) => line.startsWith("[WARNING]") && !notPomgens.some((pattern) => pattern.test(line)));
