/** The projects that Maven built, in order, by artifact id. */
export const builtProjects = ({ stdout }) => [...stdout.matchAll(/-< [^:\s]+:(\S+) >-/g)].map((match) => match[1]);

export const testsRun = ({ stdout }) =>
  [...stdout.matchAll(/Tests run: (\d+), Failures: 0, Errors: 0, Skipped: 0\r?$/gm)].reduce(
    (sum, match) => sum + Number(match[1]),
    0,
  );

/** Maven's warnings, apart from Maven 4's about the `--global-settings` that `ownRepository` passes, and the root. */
export const warnings = ({ stdout, stderr }) =>
  `${stdout}\n${stderr}`
    .split(/\r?\n/)
    .filter(
      (line) =>
        line.startsWith("[WARNING]") &&
        !/deprecated option use in CLI|--global-settings|find the root directory/.test(line),
    );
