import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url));

/** A new folder that the caller removes. Inside a test, prefer `tree`. */
export const scratchFolder = () => fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "pomgen-test-")));

/** Writes `{ path: content }`. A path that ends in `/` is a folder, `{ link }` a symbolic link, `null` removes. */
export function writeTree(root, files) {
  for (const [path, content] of Object.entries(files)) {
    const file = join(root, path);
    if (content === null) {
      fs.rmSync(file, { recursive: true, force: true });
      continue;
    }
    fs.mkdirSync(path.endsWith("/") ? file : dirname(file), { recursive: true });
    if (typeof content.link === "string") fs.symlinkSync(content.link, file);
    else if (!path.endsWith("/")) fs.writeFileSync(file, content);
  }
  return root;
}

/** A folder with these files, removed when the test ends. */
export function tree(files = {}) {
  const root = scratchFolder();
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  return writeTree(root, files);
}

export const read = (...path) => fs.readFileSync(join(...path), "utf8");

/** `{ path: description }` of all below `root`: content hash and executable bit, link target, or folder. */
export function snapshot(root, { skip = [] } = {}) {
  const found = {};
  const visit = (folder) => {
    for (const entry of fs.readdirSync(join(root, folder), { withFileTypes: true })) {
      const path = folder + entry.name;
      const file = join(root, path);
      if (skip.includes(entry.name)) continue;
      if (entry.isSymbolicLink()) found[path] = `link ${fs.readlinkSync(file)}`;
      else if (entry.isDirectory()) {
        found[path] = "folder";
        visit(`${path}/`);
      } else {
        const hash = createHash("sha256").update(fs.readFileSync(file)).digest("hex");
        found[path] = fs.statSync(file).mode & 0o100 ? `${hash} executable` : hash;
      }
    }
  };
  visit("");
  return found;
}

/** A small valid POM of group `com.acme`, with `body` on line 6. */
export const pom = (artifactId, body = "", version = "1.0") => `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>com.acme</groupId>
  <artifactId>${artifactId}</artifactId>
  <version>${version}</version>
  ${body}
</project>
`;
