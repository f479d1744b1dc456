import { resolve } from "node:path";
import type { Workspace } from "./load.js";

/** The user's properties files, `.env` files and partials, by absolute path, as they were read. */
export function inputsOf({ root, properties, partials }: Workspace): Map<string, Uint8Array> {
  const files = [
    ...[...properties.shared, ...properties.overrides.values(), ...properties.profile.values()],
    ...[...properties.dotenv, ...[...partials.files.values()].filter(({ builtIn }) => !builtIn)],
  ];
  return new Map(files.filter(({ remote }) => !remote).map(({ path, bytes }) => [resolve(root, path), bytes]));
}
