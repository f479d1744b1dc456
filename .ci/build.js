// Bundles the CLI and the library into dist/, with the config's JSON Schema and the bundled packages' licences.
import * as fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { toJsonSchema } from "@valibot/to-json-schema";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const common = { bundle: true, platform: "node", target: "node20.19", format: "esm", mainFields: ["module", "main"] };

fs.rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  ...common,
  entryPoints: { pomgen: "src/cli/main.ts", index: "src/index.ts" },
  outdir: "dist",
  splitting: true,
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 200,
  legalComments: "none",
  metafile: true,
  // The bundled CommonJS packages call `require` for Node's own modules.
  banner: {
    js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
  },
});
fs.writeFileSync("dist/pomgen.js", `#!/usr/bin/env node\n${fs.readFileSync("dist/pomgen.js", "utf8")}`);
fs.chmodSync("dist/pomgen.js", 0o755);

const schema = await build({ ...common, entryPoints: ["src/workspace/config-schema.ts"], write: false });
const { configSchema } = await import(`data:text/javascript,${encodeURIComponent(schema.outputFiles[0].text)}`);
const jsonSchema = {
  title: "pomgen.json",
  ...toJsonSchema(configSchema),
  allowComments: true,
  allowTrailingCommas: true,
};
fs.writeFileSync("dist/pomgen.schema.json", `${JSON.stringify(jsonSchema, null, 2)}\n`);

const packages = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const { name, version, license } = JSON.parse(fs.readFileSync(join(folder, "package.json"), "utf8"));
  const file = fs.readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${file ? fs.readFileSync(join(folder, file), "utf8").trim() : ""}\n`;
});
fs.writeFileSync("dist/THIRD-PARTY-LICENSES.txt", notices.join(`\n${"-".repeat(80)}\n\n`));
