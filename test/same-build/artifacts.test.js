import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { pomgen } from "../support/cli.js";
import { snapshot, tree, writeTree } from "../support/files.js";
import { mvn, succeeded, testWithMaven } from "../support/maven.js";
import { zipEntries, zipText } from "../support/zip.js";
import { pins, product } from "./product.js";

const filledIn = Object.fromEntries(
  Object.entries(product).map(([path, content]) =>
    path.endsWith("pom.xml.hbs")
      ? [path.replace(/\.hbs$/, ""), content.replace(/\{\{(.+?)\}\}/g, (_, key) => pins[key])]
      : [path, content],
  ),
);

const pinsFile = {
  "versions.properties": Object.entries(pins)
    .map(([key, value]) => `${key}=${value}\n`)
    .join(""),
};

function checkOut(folder, files) {
  chmodSync(join(writeTree(folder, files), "dist/src/bin/run.sh"), 0o755);
  return folder;
}

const archives = (folder) =>
  Object.fromEntries(
    Object.entries(snapshot(folder)).filter(([path]) => /^\w+\/target\/[^/]+\.(jar|war|zip|gz)$/.test(path)),
  );

testWithMaven("every kind of archive is byte for byte that of a build in the sources", async () => {
  const original = checkOut(tree(), filledIn);
  succeeded(await mvn(original, ["package"]));
  const expected = archives(original);
  expect(
    Object.keys(expected)
      .map((path) => path.split("/").at(-1))
      .sort(),
  ).toEqual([
    "app-1.10.jar",
    "dist-1.10-bin.tar.gz",
    "dist-1.10-bin.zip",
    "lib-1.10-sources.jar",
    "lib-1.10.jar",
    "original-app-1.10.jar",
    "web-1.10.war",
  ]);
  expect(zipText(join(original, "app/target/app-1.10.jar"), "about.txt")).toBe("hello mint 1.10\n");
  expect(zipEntries(join(original, "dist/target/dist-1.10-bin.zip"))).toContain("etc/shared/logging.xml");

  const alone = checkOut(tree(pinsFile), product);
  succeeded(await pomgen(alone, ["render"]));
  succeeded(await mvn(alone, ["-f", "build", "package"]));
  expect(archives(join(alone, "build")), "as the workspace").toEqual(expected);

  const [root, out] = [
    tree({ ...pinsFile, ".mvn/maven.config": product[".mvn/maven.config"] }),
    join(tree(), "an out"),
  ];
  checkOut(join(root, "product"), product);
  succeeded(await pomgen(root, ["render", "--out", out]));
  succeeded(await mvn(root, ["-f", out, "package"]));
  expect(archives(join(out, "product")), "under the aggregator, elsewhere").toEqual(expected);
});
