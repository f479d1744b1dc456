import { fixedName, parseValue } from "./references.js";
import type { Definition } from "./scope.js";

/** The definitions of one file, or of `-D`. All scopes that see the file share its table. */
export interface Table {
  /** The winner last. */
  readonly byKey: ReadonlyMap<string, readonly Definition[]>;
  /** The keys whose values refer to a name. Under `undefined`, those that compute a name and may refer to any. */
  readonly usersOf: ReadonlyMap<string | undefined, readonly string[]>;
}

function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

export function tableOf(definitions: readonly Definition[]): Table {
  const byKey = new Map<string, Definition[]>();
  const usersOf = new Map<string | undefined, string[]>();
  for (const definition of definitions) {
    addTo(byKey, definition.key, definition);
    for (const reference of parseValue(definition.value).references) {
      addTo(usersOf, fixedName(reference), definition.key);
      // With its colon, the whole text may be a key too.
      if (reference.fallback) addTo(usersOf, reference.body, definition.key);
    }
  }
  return { byKey, usersOf };
}

/** The keys that `added` defines, and every key of `all` whose value may depend on one of them. */
export function affectedKeys(added: readonly Table[], all: readonly Table[]): Set<string> {
  const usersOf = (name?: string) => all.flatMap((table) => table.usersOf.get(name) ?? []);
  const affected = new Set([...added.flatMap(({ byKey }) => [...byKey.keys()]), ...usersOf(undefined)]);
  for (const key of affected) for (const user of usersOf(key)) affected.add(user);
  return affected;
}
