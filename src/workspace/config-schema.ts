import * as v from "valibot";
import { checkSchema } from "./check-schema.js";

const path = v.pipe(v.string(), v.nonEmpty());

const propertySource = v.union([path, v.strictObject({ path, optional: v.optional(v.boolean()) })]);

const described = <S extends v.GenericSchema>(schema: S, text: string) =>
  v.optional(v.pipe(schema, v.description(text)));

/** The shape of `pomgen.json`. The package's JSON Schema is generated from it. */
export const configSchema = v.strictObject({
  $schema: v.optional(v.string()),
  properties: described(
    v.union([path, v.array(propertySource)]),
    "The shared properties files, as paths or globs. Later wins. Default: versions.properties.",
  ),
  partials: described(v.union([path, v.array(path)]), "The folders that hold partials. Later wins. Default: partials."),
  templates: described(v.array(path), "Globs for further templates, such as **/.mvn/extensions.xml.hbs."),
  exclude: described(v.array(path), "Globs for files and folders that are neither rendered nor copied."),
  out: described(path, "The build tree. Default: build."),
  groups: described(
    v.record(v.string(), v.pipe(v.array(path), v.nonEmpty())),
    "Named sets of project folders. Each becomes a profile of the generated aggregator.",
  ),
  check: described(checkSchema, "The level of each rule of pomgen check."),
  vendor: described(path, "The vendor repository. Default: maven-repo."),
});

export type Config = v.InferOutput<typeof configSchema>;
