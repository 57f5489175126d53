import { Refusal } from "../protocol/errors.ts";
import type { Location } from "../protocol/places.ts";
import type { Node, Span } from "../syntax/ast.ts";
import { fileOf, locate, type SourceFile } from "../workspace/source-file.ts";

/** A range of one file. */
export interface Place extends Span {
  readonly file: SourceFile;
}

export function placeOf(where: Node | Place): Place {
  return "file" in where ? where : { file: fileOf(where), start: where.start, end: where.end };
}

export function locationOf(where: Node | Place): Location {
  return "file" in where ? where.file.location(where.start) : locate(where);
}

/** A refusal says what would change, and points at the obstacle. */
export function refuse(reason: string, obstacle?: Node | Place): Refusal {
  return new Refusal(reason, obstacle && locationOf(obstacle));
}

/** A refusal to work on a file that is not good Python, or undefined if it is. */
export function refuseIfBroken(file: SourceFile, name: string): Refusal | undefined {
  const { problem } = file;
  if (!problem) return undefined;
  const location = file.location(problem.offset);
  return new Refusal(`${name} does not parse, at line ${location.line}: ${problem.message}`, location);
}

const LONGEST_QUOTE = 60;

/** The user's code for a message: on one line, shortened, in backticks. */
export function quote(where: Node | Place): string {
  const { file, start, end } = placeOf(where);
  const characters = [...file.text.slice(start, Math.min(end, start + 20 * LONGEST_QUOTE)).replace(/\s*\n\s*/g, " ")];
  return `\`${characters.slice(0, LONGEST_QUOTE).join("")}${characters.length > LONGEST_QUOTE ? "…" : ""}\``;
}
