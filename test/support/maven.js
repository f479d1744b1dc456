import * as fs from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import crossSpawn from "cross-spawn";
import { exec } from "./cli.js";
import { pom, scratchFolder, writeTree } from "./files.js";
import { inCi, requires, runs } from "./requires.js";

export { requires, runs };

const releases = { 3.8: "3.8.9", 3.9: "3.9.16", 4: "4.0.0-rc-7" };
export const mavenVersions = ["3.8", "3.9", "4"];

export const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "pomgen-tests");
const launcher = process.platform === "win32" ? "mvn.cmd" : "mvn";

/** The environment for every Maven that a test starts, through pomgen too. */
export const mavenEnv = {
  MAVEN_OPTS: [
    process.env.MAVEN_OPTS ?? "",
    "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xshare:auto",
    // Resumable downloads share one .part file, which parallel Mavens take from each other. Without resuming,
    // each downloads to a name of its own and renames it into place.
    "-Daether.connector.resumeDownloads=false",
    // Maven 4 would ask every repository that any downloaded POM names for an index, and warn where none comes.
    "-Daether.remoteRepositoryFilter.prefixes=false",
  ].join(" "),
};

const mvnSync = (cwd, args) =>
  crossSpawn.sync("mvn", ["-B", ...args], {
    cwd,
    encoding: "utf8",
    timeout: 60_000,
    env: { ...process.env, ...mavenEnv },
  });

/** Runs `probe` unless it has passed lately: every test file asks, and each answer costs a JVM. */
function passedLately(name, probe) {
  const marker = join(cache, name);
  if (Date.now() - (fs.statSync(marker, { throwIfNoEntry: false })?.mtimeMs ?? 0) < 300_000) return true;
  if (!probe()) return false;
  writeTree(cache, { [name]: "passed" });
  return true;
}

/** An empty local repository keeps a warm ~/.m2 from hiding that there is no network. */
function repositoryAnswers() {
  const parent =
    "<groupId>org.junit</groupId><artifactId>junit-bom</artifactId><version>5.14.4</version><relativePath/>";
  const folder = writeTree(scratchFolder(), {
    "pom.xml": pom("probe", `<parent>${parent}</parent>`),
  });
  const { status } = mvnSync(folder, [`-Dmaven.repo.local=${join(folder, "repository")}`, "validate"]);
  fs.rmSync(folder, { recursive: true, force: true });
  return status === 0;
}

const installed = mvnSync(homedir(), ["--version"]).stdout ?? "";
const installedHome = /^Maven home: (.+)$/m.exec(installed)?.[1];
const installedVersion = /Apache Maven (\S+)/.exec(installed)?.[1];

export const withJava = requires(runs("javac", "-version"), "no JDK is installed");
export const withMaven = withJava
  .and(installedHome !== undefined, "Maven is not installed")
  .and(
    installedHome !== undefined && (inCi || passedLately("repository-answers", repositoryAnswers)),
    "Maven cannot reach its repository",
  );
export const { test: testWithMaven, describe: describeWithMaven } = withMaven;

async function fetchMaven(release, home) {
  fs.mkdirSync(cache, { recursive: true });
  const staging = fs.mkdtempSync(join(cache, "fetching-"));
  try {
    const artifact = `-Dartifact=org.apache.maven:apache-maven:${release}:tar.gz:bin`;
    const copy = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy";
    succeeded(await mvn(staging, [copy, artifact, `-DoutputDirectory=${staging}`]));
    succeeded(await exec("tar", ["-xzf", `apache-maven-${release}-bin.tar.gz`], { cwd: staging }));
    fs.renameSync(join(staging, `apache-maven-${release}`), home);
  } catch (error) {
    // The rename fails when another test file was quicker, and then its copy is whole.
    if (!fs.existsSync(home)) throw error;
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}

/** The folder of Maven "3.8", "3.9" or "4", fetched on first use; without a version, of the one on PATH. */
export async function mavenHome(version) {
  if (version === undefined || installedVersion?.startsWith(`${version}.`)) return installedHome;
  const release = releases[version];
  if (!release) throw new Error(`no Maven ${version}: take one of ${mavenVersions.join(", ")}`);
  const home = join(cache, `apache-maven-${release}`);
  if (!fs.existsSync(home)) await fetchMaven(release, home);
  return home;
}

/** The path of that Maven's `mvn`. */
export const mavenCommand = async (version) => join(await mavenHome(version), "bin", launcher);

/**
 * Maven's arguments for a local repository in `folder`, for a test that installs, deploys or resolves artifacts of
 * its own. What ~/.m2 has is copied from there rather than downloaded again.
 */
export function ownRepository(folder) {
  const source = `<id>warm</id><url>${pathToFileURL(join(homedir(), ".m2/repository"))}</url>
    <releases><checksumPolicy>ignore</checksumPolicy></releases><snapshots><enabled>false</enabled></snapshots>`;
  writeTree(folder, {
    "settings.xml": `<settings>
      <profiles><profile>
        <id>warm</id>
        <repositories><repository>${source}</repository></repositories>
        <pluginRepositories><pluginRepository>${source}</pluginRepository></pluginRepositories>
      </profile></profiles>
      <activeProfiles><activeProfile>warm</activeProfile></activeProfiles>
    </settings>`,
  });
  return [`-Dmaven.repo.local=${join(folder, "repository")}`, "--global-settings", join(folder, "settings.xml")];
}

/** Runs Maven in batch mode and gives `{ code, stdout, stderr }`. `prefix` is a command to run it under. */
export async function mvn(cwd, args, { version, env, prefix = [] } = {}) {
  const installs = args.includes("install") || args.includes("deploy");
  if (installs && !args.some((arg) => /^-Dmaven\.(repo\.local=|install\.skip(=true)?$)/.test(arg))) {
    throw new Error("this would install into ~/.m2: add ...ownRepository(folder) or -Dmaven.install.skip");
  }
  const command = [...prefix, await mavenCommand(version), "-B", "-ntp", ...args];
  const [program, ...rest] = process.platform === "win32" ? ["cmd.exe", "/d", "/c", ...command] : command;
  return exec(program, rest, { cwd, env: { ...mavenEnv, ...env } });
}

/** Passes a result on, or throws with the end of the program's output when it failed. */
export function succeeded(result) {
  if (result.code === 0) return result;
  throw new Error(`exit code ${result.code}\n${result.stdout.slice(-6000)}\n${result.stderr.slice(-3000)}`);
}
