import { error } from "../diagnostics/diagnostic.js";
import { at, type PomProblem } from "./problem.js";

/** What the parser complained of, and where it stood. */
export interface Complaint {
  readonly text: string;
  readonly message: string;
  /** Just past the character that the parser stumbled over. */
  readonly offset: number;
  /** The end of the last tag or DOCTYPE that was read whole. */
  readonly settled: number;
  readonly rootState: "awaited" | "open" | "closed";
}

export const malformed = (offset: number, length: number, message: string, hint: string): PomProblem =>
  at({ offset, length }, error("malformed-xml", message, hint));

/** Sections in which `<` and `&` mean nothing. */
const sections = [
  { opener: "<!--", closer: "-->", name: "comment" },
  { opener: "<![CDATA[", closer: "]]>", name: "CDATA section" },
  { opener: "<?", closer: "?>", name: "processing instruction" },
];

/** Rewords the parser's complaint and moves it to its cause. Gives nothing for a flaw that Maven overlooks. */
export function explainSyntax(complaint: Complaint): PomProblem | "unclosed" | undefined {
  const { text, message, offset } = complaint;
  if (isTolerated(complaint)) return undefined;
  const cause = findCause(complaint);
  if (cause) return cause;
  if (message.startsWith("unclosed tag")) return "unclosed";
  if (message.includes("must contain a root")) {
    return malformed(0, 0, "the file holds no XML element", "a POM has <project> as its root element");
  }
  const tag = Math.max(text.lastIndexOf("<", offset - 1), 0);
  if (message.includes("only one root") || message.startsWith("unmatched closing")) {
    const name = /^<\/?[^\s<>/]*/.exec(text.slice(tag, offset))?.[0] ?? "<";
    const hint = "remove it, or move it inside the root element";
    return malformed(tag, name.length, `${name}> stands outside the root element`, hint);
  }
  if (message.includes("at the start of the document")) {
    const hint = "remove all before it, blank lines too; end a Handlebars comment above it with ~}}";
    return malformed(text.lastIndexOf("<?", offset), 5, "the XML declaration is not at the very start", hint);
  }
  if (message.includes('"]]>"')) return malformed(offset - 3, 3, '"]]>" is not allowed in text', "write ]]&gt;");
  if (message.startsWith("duplicate attribute")) {
    const name = message.slice("duplicate attribute: ".length, -1);
    const repeats = [...text.slice(tag, offset).matchAll(/([^\s"'=]+)\s*=\s*(?:"[^"]*"|'[^']*')/g)];
    const index = repeats.findLast((match) => match[1] === name)?.index ?? 0;
    return malformed(tag + index, name.length, `the attribute "${name}" is repeated`, "keep one of them");
  }
  if (text[offset - 1] === "<" && tag > complaint.settled) {
    const start = text.lastIndexOf("<", tag - 1);
    const name = /^<\/?[^\s<>]*/.exec(text.slice(start, tag))?.[0] ?? "<";
    const hint = 'add the missing ">" or quote; in an attribute value, write "<" as &lt;';
    return malformed(start, name.length, `the tag "${name}" does not end before the next "<"`, hint);
  }
  if (message === "disallowed character in tag name") {
    return malformed(text.lastIndexOf("<", offset - 2), 1, 'this "<" starts no tag', 'in text, write "<" as &lt;');
  }
  const hint = message.includes("attribute") ? 'write attributes as name="value"' : "correct the XML here";
  return malformed(Math.max(offset - 1, 0), 1, `not well-formed XML: ${message.replace(/\.$/, "")}`, hint);
}

function isTolerated({ text, message, offset }: Complaint): boolean {
  if (message === "disallowed character.") return text[offset - 1] !== "<";
  return message === "no whitespace between attributes.";
}

/** The parser notices a stray `&`, stray text or an open comment only much later, so read that stretch again. */
function findCause({ text, message, offset, settled, rootState }: Complaint): PomProblem | undefined {
  const marks = rootState === "open" ? /[<&]/g : /[^ \t\r\n]/g;
  marks.lastIndex = settled;
  for (let mark = marks.exec(text); mark && mark.index < offset; mark = marks.exec(text)) {
    const { index } = mark;
    const section = sections.find(({ opener }) => text.startsWith(opener, index));
    if (section) {
      const { opener, closer, name } = section;
      const end = text.indexOf(closer, index + opener.length);
      const reopened = message === "malformed comment." && text.startsWith("<!--", offset - 5);
      if (end < 0 || (reopened && end >= offset - 3)) {
        return malformed(index, opener.length, `this ${name} is never closed`, `end it with ${closer}`);
      }
      marks.lastIndex = end + closer.length;
    } else if (mark[0] === "<") {
      if (message === "malformed comment.") break;
      if (rootState === "open" || !/entity|root element/.test(message)) continue;
      return message.includes("entity") ? badReference(text, text.lastIndexOf("&", offset), offset) : undefined;
    } else if (rootState === "open") {
      const problem = badReference(text, index, message.includes("entity") ? offset : -1);
      if (problem) return problem;
    } else if (
      !text
        .slice(settled, index)
        .replace(/<!--.*?-->|<\?.*?\?>/gs, "")
        .includes("<")
    ) {
      const length = /^[^\r\n<]*/.exec(text.slice(index, index + 200))?.[0].length ?? 1;
      return malformed(index, length, "text stands outside the root element", "remove it, or put it in <!-- -->");
    } else break;
  }
  if (message !== "malformed comment.") return undefined;
  return malformed(offset - 3, 2, '"--" is not allowed inside a comment', 'write "- -" or reword the comment');
}

/** `refusedEnd` is where the reference that the parser refused ends, if it refused one. */
function badReference(text: string, index: number, refusedEnd: number): PomProblem | undefined {
  const reference = /^&#?[\p{L}\d_:.-]+;/u.exec(text.slice(index, index + 200))?.[0];
  if (!reference) return malformed(index, 1, 'this "&" starts no entity', 'write "&" as &amp;');
  if (index + reference.length !== refusedEnd) return undefined;
  return reference[1] === "#"
    ? malformed(index, reference.length, `${reference} is no character that XML allows`, "remove or correct it")
    : malformed(index, reference.length, `unknown entity ${reference}`, 'write the character itself, or "&" as &amp;');
}
