import fc from "fast-check";
import iconv from "iconv-lite";
import { loadProperties } from "../../src/properties/load.js";

export const file = (content, path = "versions.properties") => ({ path, bytes: Buffer.from(content) });

const byFolder = (files, name) =>
  new Map(Object.entries(files).map(([folder, text]) => [folder, file(text, folder ? `${folder}/${name}` : name)]));

/** Loads `versions.properties` with this content, and further layers by folder or file name. */
export function load(content, { more = {}, overrides = {}, profile = {}, defines = {}, dotenv = {}, env = {} } = {}) {
  const named = (files) => Object.entries(files).map(([path, text]) => file(text, path));
  return loadProperties({
    shared: [file(content), ...named(more)],
    overrides: byFolder(overrides, "versions.properties"),
    profile: byFolder(profile, "versions-prod.properties"),
    defines: new Map(Object.entries(defines)),
    dotenv: named(dotenv),
    processEnv: env,
  });
}

export const pairs = ({ entries }) => entries.map(({ key, value }) => [key, value]);

export const places = ({ diagnostics }) => diagnostics.map((d) => `${d.severity} ${d.code} ${d.line}:${d.column}`);

/** The ways a text gets saved, written by another encoder than pomgen's. */
export const savers = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with BOM": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE with BOM": (text) => iconv.encode(`\ufeff${text}`, "utf-16le"),
  "UTF-16BE with BOM": (text) => iconv.encode(`\ufeff${text}`, "utf-16be"),
  "UTF-16LE": (text) => iconv.encode(text, "utf-16le"),
  "UTF-16BE": (text) => iconv.encode(text, "utf-16be"),
  "Windows-1252": (text) => iconv.encode(text, "windows-1252"),
};

const lineEnds = { LF: "\n", CRLF: "\r\n", CR: "\r" };

/** Each encoding with each line end, as `[name, save]`. `save` takes a text with LF. */
export const forms = Object.entries(savers).flatMap(([encoding, save]) =>
  Object.entries(lineEnds).map(([name, end]) => [`${encoding}, ${name}`, (text) => save(text.replaceAll("\n", end))]),
);

/** Texts that are dense in everything Java's syntax gives a meaning to. */
export const javaTexts = fc.string({
  maxLength: 40,
  size: "max",
  unit: fc.constantFrom(
    ...["a", "b", "a.b", "key", "1.10", "u", "n", "00", "e9", "é", "漢", "😀", "\u00a0", "\u2028", "\v", ";", "${a}"],
    ...[
      "__proto__",
      "constructor",
      "=",
      "=",
      ":",
      " = ",
      " ",
      " ",
      "\t",
      "\f",
      "#",
      "!",
      "\n",
      "\n",
      "\n",
      "\r\n",
      "\r",
    ],
    ...[
      "\\",
      "\\\\",
      "\\\n",
      "\\\r\n",
      "\\\r",
      "\\\n  ",
      "\\ ",
      "\\t",
      "\\n",
      "\\=",
      "\\u0041",
      "\\u00E9",
      "\\u00\\\n 20",
    ],
  ),
});
