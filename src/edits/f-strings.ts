/** Edits inside the fields of f-strings. */
import type { FormattedValue, Node, TextEdit } from "../syntax/ast.ts";
import { outerSpan } from "../syntax/locate.ts";
import { stringToken } from "../syntax/strings.ts";
import { ancestors, contains } from "../syntax/walk.ts";
import { fileOf } from "../workspace/source-file.ts";
import { BREAK, Code, type Piece } from "./code.ts";

/** The quotes of the f-strings that `node` is inside. */
function quotesAround(node: Node): string[] {
  const { text } = fileOf(node);
  return [...ancestors(node)].flatMap((string) => {
    const part = string.kind === "JoinedStr" ? string.parts.find((each) => contains(each, node)) : undefined;
    return part ? stringToken(text, part).quote : [];
  });
}

/** Each line break, with the indent after it, becomes a space, or nothing beside a bracket. */
function onOneLine({ pieces }: Code): Code {
  const joined: Piece[] = [];
  let isBroken = false;
  for (const piece of pieces) {
    const text: string = isBroken ? piece.text.trimStart() : piece.text;
    if (piece === BREAK) isBroken = true;
    else if (text !== "") {
      if (isBroken && !/[([{]$/.test(joined.at(-1)?.text ?? "") && !/^[)\]}]/.test(text)) joined.push({ text: " " });
      const { origin } = piece;
      const cut = piece.text.length - text.length;
      joined.push({ text, origin: origin?.kind === "copy" ? { ...origin, start: origin.start + cut } : origin });
      isBroken = false;
    }
  }
  return new Code(joined);
}

/**
 * `code` as it must be written at `slot` for Python before 3.12, where a field can't hold its own string's quote, a
 * backslash, a `#` or a line break. Undefined if there is no such spelling.
 */
export function fittedInFString(given: Code, slot: Node): Code | undefined {
  const quotes = quotesAround(slot);
  if (quotes.length === 0) return given;
  const code = given.isMultiline && quotes.some(({ length }) => length === 1) ? onOneLine(given) : given;
  const { text } = code;
  if (/[\\#]/.test(text) || (text.includes("\n") && quotes.some(({ length }) => length === 1))) return undefined;
  if (!quotes.some((quote) => text.includes(quote))) return code;
  const [used, other] = text.includes('"') ? ['"', "'"] : ["'", '"'];
  if (text.includes(other) || quotes.some((quote) => quote === other)) return undefined;
  return new Code(
    code.pieces.map((piece) => (piece.layout ? piece : { ...piece, text: piece.text.replaceAll(used, other) })),
  );
}

/** The fields such as `{total=}` that hold `node` in their expression. They print that expression's text. */
export function selfDocumentingFields(node: Node): FormattedValue[] {
  return [...ancestors(node)].filter(
    (field): field is FormattedValue =>
      field.kind === "FormattedValue" && field.isSelfDocumenting && contains(field.value, node),
  );
}

/** Turns `{total=}` into `total={total!r}`, which goes on printing the same when its expression is edited. */
export function spellOut(field: FormattedValue): TextEdit[] {
  const { text } = fileOf(field);
  const start = outerSpan(field.value).end;
  const end = start + (/^\s*=\s*/.exec(text.slice(start, field.end))?.[0].length ?? 0);
  const label = text.slice(field.start + 1, end).replace(/[{}]/g, "$&$&");
  return [
    { start: field.start, end: field.start, text: label },
    { start, end, text: text[end] === "}" ? "!r" : "" },
  ];
}
