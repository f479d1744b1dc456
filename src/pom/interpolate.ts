import { limits } from "../diagnostics/limits.js";
import type { Heir } from "./lineage.js";
import { activity } from "./model.js";

/** Resolves `${...}` as Maven would for this project. Gives nothing where the workspace alone does not decide it. */
export type Interpolate = (heir: Heir, text: string | undefined) => string | undefined;

const unknown = null;
type Values = Map<string, string | typeof unknown>;

export function interpolator(): Interpolate {
  const written = perHeir(ownProperties);
  const resolved = perHeir((): Values => new Map());

  /** The answer is kept with the project that asked, so that its children need not climb the whole chain. */
  const property = (heir: Heir, name: string) => {
    let value: string | typeof unknown | undefined;
    for (let next: Heir | undefined = heir; next && value === undefined; next = next.parent) {
      value = written(next).get(name);
    }
    written(heir).set(name, value ?? unknown);
    return value ?? undefined;
  };

  const expand = (heir: Heir, text: string | undefined, depth: number): string | undefined => {
    if (!text?.includes("${")) return text;
    if (depth > limits.referenceDepth.max) return undefined;
    const values = resolved(heir);
    let result = "";
    for (const [index, piece] of text.split(/\$\{([^}]*)\}/).entries()) {
      if (index % 2 === 1 && !values.has(piece)) {
        // Marked first, so that a property that refers to itself ends as unknown.
        values.set(piece, unknown);
        values.set(piece, expand(heir, modelValue(heir, piece) ?? property(heir, piece), depth + 1) ?? unknown);
      }
      const value = index % 2 === 0 ? piece : values.get(piece);
      if (typeof value !== "string" || result.length + value.length > limits.value.max) return undefined;
      result += value;
    }
    return result;
  };
  return (heir, text) => expand(heir, text, 0);
}

export function perHeir<T>(compute: (heir: Heir) => T): (heir: Heir) => T {
  const known = new Map<Heir, T>();
  return (heir) => {
    if (!known.has(heir)) known.set(heir, compute(heir));
    return known.get(heir) as T;
  };
}

function ownProperties({ pom }: Heir): Values {
  const values: Values = new Map();
  for (const property of pom.properties) {
    const active = activity(pom, property);
    if (active !== "never") values.set(property.name, active === "always" ? property.value : unknown);
  }
  return values;
}

function modelValue({ pom, parent, groupId, version }: Heir, name: string): string | undefined {
  switch (/^(?:project|pom)\.(.*)/.exec(name)?.[1]) {
    case "groupId":
      return groupId;
    case "artifactId":
      return pom.artifactId?.value;
    case "version":
      return version;
    case "parent.groupId":
      return pom.parent?.groupId?.value ?? parent?.groupId;
    case "parent.artifactId":
      return (pom.parent?.artifactId ?? parent?.pom.artifactId)?.value;
    case "parent.version":
      return pom.parent?.version?.value ?? parent?.version;
    default:
      return undefined;
  }
}
