import { posix } from "node:path";

/**
 * The POM that a `<module>` or `<relativePath>` of the POM at `pomPath` leads to, if there is one.
 * Paths are relative to the tree's root and use `/`; the result starts with `../` when it leaves the tree.
 */
export function resolveModule(
  pomPath: string,
  module: string,
  kindOf: (path: string) => "file" | "folder" | undefined,
): string | undefined {
  const target = posix.join(posix.dirname(pomPath), module.replaceAll("\\", "/")).replace(/\/$/, "");
  if (kindOf(target) === "file") return target;
  const inFolder = posix.join(target, "pom.xml");
  return kindOf(inFolder) === "file" ? inFolder : undefined;
}
