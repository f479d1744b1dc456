import * as fs from "node:fs";
import { join } from "node:path";
import { pom, writeTree } from "./files.js";
import { cache, mvn, ownRepository, succeeded } from "./maven.js";

const boot = "3.5.16";
const starters = `activemq actuator amqp artemis batch cache data-cassandra data-couchbase data-elasticsearch data-jpa
  data-ldap data-mongodb data-neo4j data-r2dbc data-redis data-rest freemarker graphql groovy-templates hateoas
  integration jersey jetty jooq log4j2 mail oauth2-client quartz rsocket security test thymeleaf undertow validation
  webflux websocket`.split(/\s+/);

/** Old releases, for the habits of earlier years: other encodings, HTML entities, leftovers of Maven 1. */
const oldArtifacts = [
  "org.apache.maven:maven-core:2.0.9",
  "org.apache.maven:maven-core:2.2.1",
  "org.apache.maven:maven-core:3.0",
  "org.apache.velocity:velocity-tools:2.0",
  "org.codehaus.plexus:plexus-container-default:1.0-alpha-9-stable-1",
];

function dependency(id, more = "") {
  const [groupId, artifactId, version] = id.split(":");
  const coordinates = `<groupId>${groupId}</groupId><artifactId>${artifactId}</artifactId><version>${version}</version>`;
  return `<dependency>${coordinates}${more}</dependency>`;
}

const bom = dependency(
  `org.springframework.boot:spring-boot-dependencies:${boot}`,
  "<type>pom</type><scope>import</scope>",
);
const needed = [
  ...starters.map((name) => `org.springframework.boot:spring-boot-starter-${name}:${boot}`),
  ...oldArtifacts,
  "org.apache.hadoop:hadoop-client:3.3.6",
  "org.apache.spark:spark-sql_2.13:4.0.2",
  "io.quarkus:quarkus-core:3.33.2",
  "org.apache.camel:camel-core:4.14.9",
];
// Two dependencies on one artifact would be merged, so each release of maven-core gets a classifier.
const project = pom(
  "corpus",
  `<dependencyManagement><dependencies>${bom}</dependencies></dependencyManagement>
  <dependencies>${needed.map((id, i) => dependency(id, `<classifier>c${i}</classifier>`)).join("\n")}</dependencies>`,
);

const home = join(cache, "corpus");

/** Collecting a dependency tree fetches POMs and no jars. */
async function fetchCorpus() {
  fs.mkdirSync(join(home, ".."), { recursive: true });
  const staging = writeTree(fs.mkdtempSync(`${home}-`), { "pom.xml": project });
  try {
    const tree = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:tree";
    // Maven 3.9 can fetch POMs in parallel.
    const parallel = ["-Daether.dependencyCollector.impl=bf"];
    succeeded(await mvn(staging, ["-q", ...ownRepository(staging), ...parallel, tree], { version: "3.9" }));
    if (!isFetched()) fs.rmSync(home, { recursive: true, force: true });
    fs.renameSync(staging, home);
  } catch (error) {
    // The rename fails when another test file was quicker, and then its copy is whole.
    if (!isFetched()) throw error;
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}

const isFetched = () => fs.existsSync(home) && fs.readFileSync(join(home, "pom.xml"), "utf8") === project;

/** Over 1,000 published POMs as `{ name, bytes }`, fetched through Maven on first use. `name` is a relative path. */
export async function publishedPoms() {
  if (!isFetched()) await fetchCorpus();
  const repository = join(home, "repository");
  return fs
    .readdirSync(repository, { recursive: true })
    .filter((name) => name.endsWith(".pom"))
    .sort()
    .map((name) => ({ name: name.replaceAll("\\", "/"), bytes: fs.readFileSync(join(repository, name)) }));
}
