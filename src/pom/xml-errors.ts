import { attributeOffset, type XmlElement } from "./element.js";
import { malformed, type PomProblem } from "./problem.js";
import { explainUnclosed } from "./xml-nesting.js";

/** What the parser complained of, and where it stood. */
export interface Complaint {
  readonly text: string;
  readonly message: string;
  /** Just past the character that the parser stumbled over. */
  readonly offset: number;
  /** The end of the last tag or DOCTYPE that was read whole. */
  readonly settled: number;
  readonly root: XmlElement | undefined;
  /** The elements that are open, outermost first. */
  readonly open: readonly XmlElement[];
  readonly declaresEntities: boolean;
}

/** Sections in which `<` and `&` mean nothing. */
const sections = [
  { opener: "<!--", closer: "-->", name: "comment" },
  { opener: "<![CDATA[", closer: "]]>", name: "CDATA section" },
  { opener: "<?", closer: "?>", name: "processing instruction" },
];

/** Rewords the parser's complaint and moves it to its cause. */
export function explainSyntax(complaint: Complaint): PomProblem {
  const { text, message, offset } = complaint;
  const cause = findCause(complaint);
  if (cause) return cause;
  if (message === "malformed comment.") {
    return malformed(offset - 3, 2, '"--" is not allowed inside a comment', 'write "- -" or reword the comment');
  }
  if (message.startsWith("unclosed tag")) return explainUnclosed(text, complaint.open);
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
    return malformed(
      attributeOffset(text, tag, offset, name),
      name.length,
      `the attribute "${name}" is repeated`,
      "keep one of them",
    );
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
  if (/^expected|XML declaration|whitespace required/.test(message)) {
    const hint = 'write <?xml version="1.0" encoding="UTF-8"?>';
    return malformed(text.lastIndexOf("<?", offset), 5, "the XML declaration is malformed", hint);
  }
  const hint = message.includes("attribute") ? 'write attributes as name="value"' : "correct the XML here";
  return malformed(Math.max(offset - 1, 0), 1, `not well-formed XML: ${message.replace(/\.$/, "")}`, hint);
}

/** The parser notices a stray `&`, stray text or an open comment only much later, so read that stretch again. */
function findCause({ text, message, offset, settled, open }: Complaint): PomProblem | undefined {
  const marks = /[<&]|[^ \t\r\n<&][^<&]*/g;
  let textIsAllowed = open.length > 0;
  const hasDoubleDash = message === "malformed comment.";
  marks.lastIndex = settled;
  for (let mark = marks.exec(text); mark && mark.index < offset; mark = marks.exec(text)) {
    const { index } = mark;
    const section = sections.find(({ opener }) => text.startsWith(opener, index));
    if (section) {
      const { opener, closer, name } = section;
      const end = text.indexOf(closer, index + opener.length);
      const runsIntoNext = hasDoubleDash && end >= offset - 3 && text.startsWith("<!--", offset - 5);
      if (end < 0 || runsIntoNext) {
        return malformed(index, opener.length, `this ${name} is never closed`, `end it with ${closer}`);
      }
      marks.lastIndex = end + closer.length;
    } else if (mark[0] === "<") {
      if (text.startsWith("<!DOCTYPE", index)) break;
      textIsAllowed = true;
    } else if (textIsAllowed) {
      const problem = mark[0] === "&" && badReference(text, index, offset, message);
      if (problem) return problem;
    } else {
      const length = /^[^\r\n<]*/.exec(text.slice(index, index + 200))?.[0].length ?? 1;
      return malformed(index, length, "text stands outside the root element", "remove it, or put it in <!-- -->");
    }
  }
  return undefined;
}

function badReference(text: string, index: number, offset: number, message: string): PomProblem | undefined {
  const reference = /^&#?[\p{L}\d_:.-]+;/u.exec(text.slice(index, index + 200))?.[0];
  if (!reference) return malformed(index, 1, 'this "&" starts no entity', 'write "&" as &amp;');
  if (index + reference.length !== offset || !message.includes("entity")) return undefined;
  return reference[1] === "#"
    ? malformed(index, reference.length, `${reference} is no character that XML allows`, "remove or correct it")
    : unknownEntity(text, offset);
}

/** For the reference that ends at `end`. */
export function unknownEntity(text: string, end: number): PomProblem {
  const start = text.lastIndexOf("&", end - 1);
  const hint = 'write the text itself, or "&" as &amp;; entities of a DTD are not expanded';
  return malformed(start, end - start, `unknown entity ${text.slice(start, end)}`, hint);
}
