/** The word that is being typed. */
import type { Node } from "../syntax/ast.ts";
import { commentAt, nodeAt } from "../syntax/locate.ts";
import { KEYWORDS } from "../syntax/names.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { SourceFile } from "../workspace/source-file.ts";

export interface Cursor {
  readonly snapshot: Snapshot;
  readonly file: SourceFile;
  readonly offset: number;
}

export interface Typing extends Cursor {
  /** Where the word begins. */
  readonly start: number;
  /** The word's part before the cursor. */
  readonly typed: string;
}

const FILLER = "_being_typed";
const WORD_BEFORE = /\p{XID_Continue}*$/u;
const WORD_AFTER = /^\p{XID_Continue}*/u;
const LONGEST_WORD = 500;

/**
 * The cursor, in a text that has a name there. Where nothing is typed yet, or only what is a keyword so far (`self.in`),
 * the word is filled out, so that the tree shows what a name would be at that place. Offsets before the cursor stay.
 */
export function typingAt({ snapshot, file, offset }: Cursor): Typing {
  const { text } = file;
  const typed = WORD_BEFORE.exec(text.slice(Math.max(0, offset - LONGEST_WORD), offset))?.[0] ?? "";
  const word = typed + (WORD_AFTER.exec(text.slice(offset, offset + LONGEST_WORD))?.[0] ?? "");
  const start = offset - typed.length;
  const isStringPrefix = /^[a-z]{1,2}["']/i.test(text.slice(start, start + 3)) && offset === start;
  if (word !== "" && !KEYWORDS.has(word) && !isStringPrefix) return { snapshot, file, offset, start, typed };
  // A keyword that the cursor only stands before is not being typed.
  const filler = typed === "" && word !== "" ? `${FILLER} ` : FILLER;
  const filled = snapshot.withBuffer(file.path, text.slice(0, offset) + filler + text.slice(offset));
  return { snapshot: filled, file: filled.file(file.path) ?? file, offset, start, typed };
}

/** The innermost node at the word, or undefined in a comment or in the plain text of a string. */
export function codeAt({ file, start }: Typing): Node | undefined {
  if (commentAt(file.parsed, start)) return undefined;
  const node = nodeAt(file.module, start);
  const isText = node.kind === "JoinedStr" || node.kind === "TemplateStr" || node.kind === "FormattedValue";
  return isText || node.kind === "Constant" ? undefined : node;
}
