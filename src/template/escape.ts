import type { Position } from "./xml-position.js";

export const characterReference = (char: string): string => `&#${char.codePointAt(0)};`;

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&apos;",
};

const entity = (char: string): string => ENTITIES[char] ?? characterReference(char);

/** Matches a character that XML 1.0 cannot hold in any form, half a surrogate pair included. */
export const FORBIDDEN = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

/** For element content. A parser would turn a literal CR into LF; XML 1.1 does so for U+0085 and U+2028 too. */
export const escapeText = (value: string): string => value.replace(/[&<>\r\x85\u2028]/g, entity);

const SPLIT_CDATA = "]]><![CDATA[";

export const outsideCdata = (char: string): string => `]]>${characterReference(char)}<![CDATA[`;

/**
 * Escapes a value so that a parser reads it back exactly, and so that it forms no marker together with its
 * neighbours: `before` is the output's last character, `after` the start of what follows.
 */
export function escapeAt(position: Exclude<Position, "tag">, value: string, before: string, after: string): string {
  // After a CR, a parser would take a leading LF for the rest of that line end.
  const joinsLineEnd = before === "\r" && value.startsWith("\n");
  switch (position) {
    case "text": {
      const text = /^\]?>/.test(after) ? escapeText(value).replace(/\]$/, entity) : escapeText(value);
      return joinsLineEnd ? text.replace("\n", entity) : text;
    }
    case '"':
    case "'":
      return value.replace(position === '"' ? /[&<>"\t\n\r\x85\u2028]/g : /[&<>'\t\n\r\x85\u2028]/g, entity);
    case "cdata": {
      const start = joinsLineEnd || (before === "]" && /^(\]?>|$)/.test(value)) ? SPLIT_CDATA : "";
      const end = value.endsWith("]") && /^\]?>/.test(after) ? SPLIT_CDATA : "";
      return start + value.replaceAll("]]>", `]]${SPLIT_CDATA}>`).replace(/[\r\x85\u2028]/g, outsideCdata) + end;
    }
    case "comment":
      return keepApart(value, before, after, /-(?=-)|(?<=^|-)-(?=>)/g);
    case "instruction":
      return keepApart(value, before, after, /\?(?=>)/g);
  }
}

/** Comments and instructions have no escapes, so a blank goes between the characters that would end them. */
function keepApart(value: string, before: string, after: string, marker: RegExp): string {
  const next = after.slice(0, 1);
  const spaced = (before + value + next).replace(marker, "$& ");
  return spaced.slice(before.length, spaced.length - next.length);
}
