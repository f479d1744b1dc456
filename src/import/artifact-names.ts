const partsOf = (artifact: string): [group: string, name: string] => {
  const colon = artifact.indexOf(":");
  return [artifact.slice(0, colon), artifact.slice(colon + 1)];
};

const firstWord = (name: string): string => name.split(/[-_.]/)[0] ?? "";

/** Groups whose artifacts have a version each. */
const UMBRELLAS = /^org\.(apache\.(commons|maven\.(plugins|shared))|codehaus\.(mojo|plexus)|webjars(\.\w+)?)$/;

/** Whether artifacts look as if they were released together, as `spring-core` and `spring-web` are. */
export function isFamily(artifacts: Iterable<string>): boolean {
  const parts = [...artifacts].map(partsOf);
  if (parts.length === 1) return true;
  if (parts.some(([group]) => UMBRELLAS.test(group))) return false;
  return (
    new Set(parts.map(([group]) => group)).size === 1 || new Set(parts.map(([, name]) => firstWord(name))).size === 1
  );
}

/** The family that a property is named after: `spring.version` and `org.springframework:spring-web` have one. */
export function familyNamedBy(property: string, artifact: string): string | undefined {
  const [group, name] = partsOf(artifact);
  const word = firstWord(name).toLowerCase();
  return word.length > 2 && property.toLowerCase().includes(word) && !UMBRELLAS.test(group)
    ? `${group}:${word}*`
    : undefined;
}

/** Whether `{{key}}` reads the key in every Handlebars, and means nothing else to pomgen. */
export const isPlainKey = (key: string): boolean =>
  /^[A-Za-z_][\w-]*(\.[\w-]+)*$/.test(key) && !/^(else|env|true|false|null|undefined)\b|(^|\.)this\b/.test(key);

const slug = (text: string): string =>
  text
    .replace(/\$\{[^}]*\}/g, "")
    .replace(/[^\w.-]+|\.(?=this\b)/g, "-")
    .replace(/[-_.]{2,}/g, "-")
    .replace(/^[-_.]|[-_.]$/g, "");

/** Names that say nothing without their group. */
const GENERIC =
  /^(all|annotations?|api|app|base|bom|build|client|commons?|compiler|config|core|dependencies|driver|engine|impl|java|lib|library|main|maven-plugin|model|parent|plugin|pom|project|root|runtime|sdk|server|shared|spi|tests?|tools|utils?|web)$/;

const tailOf = (group: string): string => group.split(".").findLast((part) => !GENERIC.test(part)) ?? group;

/** What a pin for the artifact could be called, without `.version`. The best is first. */
export function stemsFor(artifact: string): string[] {
  const [group, name] = partsOf(artifact);
  const tail = tailOf(group);
  const stems = [
    ...(GENERIC.test(name) ? [] : [name]),
    ...(name.includes(tail) ? [] : [`${tail}-${name}`]),
    `${group}.${name}`,
  ];
  return [...stems.map(slug).filter(isPlainKey), slug(`artifact-${name}`)];
}

/** As `stemsFor`, for the version of a repo whose outermost project is `artifact`. */
export function releaseStemsFor(artifact: string): string[] {
  const [group, name] = partsOf(artifact);
  const [short = ""] = stemsFor(
    `${group}:${name.replace(/[-_.](parent|root|aggregator|reactor|pom|build|project)$/, "")}`,
  );
  return [short, ...stemsFor(artifact)];
}

/** `junit.version` and `jdk8` give `junit-jdk8.version`. */
export const qualified = (key: string, word: string): string =>
  key.replace(/([.-]version)?$/, (ending) => `-${slug(word) || "alt"}${ending}`);
