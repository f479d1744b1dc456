import type { Pom } from "../pom/model.js";
import type { Scope } from "../properties/scope.js";
import type { Surroundings } from "../template/state.js";
import type { Workspace } from "../workspace/load.js";
import { hashBytes } from "./disk.js";
import { type Document, makeDocument, type Recipe } from "./document.js";
import type { Reads } from "./memo.js";

/** Makes a document, and notes all that its template asks of its surroundings. */
export function makeObserved(recipe: Recipe): { document: Document; reads: Reads } {
  const { surroundings } = recipe;
  const keys = new Set<string>();
  let [listsKeys, listsModules] = [false, false];
  const observed = surroundings && {
    ...surroundings,
    scope: {
      ...surroundings.scope,
      resolve(key: string) {
        keys.add(key);
        return surroundings.scope.resolve(key);
      },
      keys() {
        listsKeys = true;
        return surroundings.scope.keys();
      },
    },
    modules() {
      listsModules = true;
      return surroundings.modules();
    },
  };
  const document = makeDocument({ ...recipe, surroundings: observed });
  return { document: { ...document, scope: surroundings?.scope }, reads: { keys: [...keys], listsKeys, listsModules } };
}

/** Gives a digest of all that a document is made from, if its template asks what `reads` says. */
export function digester({ partials, out, vendor }: Workspace): (recipe: Recipe, reads: Reads) => string {
  const files = [...partials.files].map(([name, { bytes, builtIn }]) => [name, hashBytes(bytes), builtIn]);
  const shared = hashBytes(JSON.stringify([files, out, vendor]));
  const keyLists = new Map<Scope, string>();

  function answers({ scope, modules }: Surroundings, { keys, listsKeys, listsModules }: Reads): unknown[] {
    if (listsKeys && !keyLists.has(scope)) keyLists.set(scope, hashBytes(JSON.stringify(scope.keys())));
    const values = keys.map((key) => {
      const resolved = scope.resolve(key);
      return resolved && (resolved.failure || resolved.secrets.length > 0 ? false : resolved.value);
    });
    return [shared, values, listsKeys && keyLists.get(scope), listsModules && modules()];
  }
  return ({ source, isPom, surroundings }, reads) =>
    hashBytes(JSON.stringify([hashBytes(source.bytes), isPom, surroundings && answers(surroundings, reads)]));
}

/** A document without diagnostics, from its bytes. It is made in full only if a problem has to be placed in it. */
export class Recalled implements Document {
  readonly path: string;
  readonly source: Document["source"];
  readonly isPom: boolean;
  readonly scope: Scope | undefined;
  readonly bytes: Uint8Array;
  readonly diagnostics = [];
  readonly #recipe: Recipe;
  #pom: Pom | string | undefined;
  #full: Document | undefined;

  /** `pom` may be JSON, which most runs never need to parse. */
  constructor(recipe: Recipe, bytes: Uint8Array, pom: Pom | string | undefined) {
    this.path = recipe.path;
    this.source = recipe.source;
    this.isPom = recipe.isPom;
    this.scope = recipe.surroundings?.scope;
    this.bytes = bytes;
    this.#recipe = recipe;
    this.#pom = pom;
  }

  get pom(): Pom | undefined {
    if (typeof this.#pom === "string") this.#pom = (JSON.parse(this.#pom) as Pom | null) ?? undefined;
    return this.#pom;
  }

  get originOf(): Document["originOf"] {
    this.#full ??= makeDocument(this.#recipe);
    return this.#full.originOf;
  }
}
