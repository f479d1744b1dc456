import { error, type Problem } from "./diagnostic.js";

const MiB = 1024 * 1024;

export const limits = {
  inputFile: { max: 16 * MiB, name: "16 MiB for a properties file or template" },
  value: { max: MiB, name: "1 MiB for an expanded value" },
  renderedFile: { max: 64 * MiB, name: "64 MiB for a rendered file" },
  partialDepth: { max: 64, name: "64 levels of partials" },
  templateSteps: { max: 2_000_000, name: "2 million steps for one template" },
  blockDepth: { max: 500, name: "500 levels of nested blocks" },
  referenceDepth: { max: 500, name: "500 levels of references" },
  xmlDepth: { max: 5000, name: "5,000 levels of XML elements" },
} as const;

export const overLimit = (limit: keyof typeof limits, what: string, hint: string): Problem =>
  error("limit-exceeded", `${what} exceeds the limit of ${limits[limit].name}`, hint);
