import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";

/** The sorted names of the files in a jar, WAR or zip. */
export function zipEntries(archive) {
  const names = [];
  unzipSync(readFileSync(archive), {
    filter: ({ name }) => {
      if (!name.endsWith("/")) names.push(name);
      return false;
    },
  });
  return names.sort();
}

export function zipText(archive, entry) {
  const bytes = unzipSync(readFileSync(archive), { filter: ({ name }) => name === entry })[entry];
  if (!bytes) throw new Error(`${archive} has no ${entry}`);
  return strFromU8(bytes);
}
