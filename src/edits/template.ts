/** New code with holes. */
import type { Node } from "../syntax/ast.ts";
import { nameAt } from "../syntax/locate.ts";
import { parseFragment } from "../syntax/parse.ts";
import { isExpression } from "../syntax/walk.ts";
import { BREAK, Code, hanging, NewBinding, nameFor, type Piece, plain } from "./code.ts";
import { copy } from "./copy.ts";
import { fitted } from "./fit.ts";

/** A node is copied. A string is spliced in as it is, and is never put in parentheses. */
export type Hole = Code | Node | NewBinding | string;

const HOLE = "_hole_";

/**
 * Python code, as in python`${target} = ${value} * 2`. What fills a hole gets parentheses where precedence needs them,
 * and its further lines get the indent of the hole's line. A tab that starts a line is one level of indent.
 */
export function python(literals: readonly string[], ...holes: readonly Hole[]): Code {
  let skeleton = "";
  const offsets = holes.map((hole, index) => {
    skeleton += literals[index] ?? "";
    const offset = skeleton.length;
    skeleton += typeof hole === "string" ? hole : HOLE;
    return offset;
  });
  skeleton += literals.at(-1) ?? "";
  const { module, errors } = parseFragment(skeleton);
  const pieces: Piece[] = [];
  let done = 0;
  for (const [index, hole] of holes.entries()) {
    const offset = offsets[index];
    if (typeof hole === "string" || offset === undefined) continue;
    pieces.push(...plain(skeleton.slice(done, offset)).pieces);
    done = offset + HOLE.length;
    const code = hole instanceof Code ? hole : hole instanceof NewBinding ? nameFor(hole) : copy(hole);
    const slot = errors.length === 0 ? nameAt(module, offset) : undefined;
    const filled = slot && isExpression(slot) && slot.id === HOLE ? fitted(code, slot) : code;
    for (const piece of hanging(filled, indentOfLastLine(pieces)).pieces) pieces.push(piece);
  }
  return new Code([...pieces, ...plain(skeleton.slice(done)).pieces]);
}

function indentOfLastLine(pieces: readonly Piece[]): Piece[] {
  const indent: Piece[] = [];
  for (const piece of pieces.slice(pieces.lastIndexOf(BREAK) + 1)) {
    const [blank = ""] = /^[ \t]*/.exec(piece.text) ?? [];
    if (blank) indent.push(blank === piece.text ? piece : { text: blank });
    if (blank !== piece.text) break;
  }
  return indent;
}
