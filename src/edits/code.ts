/**
 * Code on its way into a file. It remembers which old range each copied piece came from, and what each new name is
 * meant to be, so that the verifier can check them. It is held at indent zero, and indented where it lands.
 */
import type { Variable } from "../semantics/scopes/scope.ts";
import type { NameToken } from "../syntax/ast.ts";
import type { SourceFile } from "../workspace/source-file.ts";

/** A name that a refactoring brings in. Wherever it is written it must mean itself, and no old name may come to mean it. */
export class NewBinding {
  constructor(readonly name: string) {}
}

export type Origin =
  | { readonly kind: "copy"; readonly file: SourceFile; readonly start: number }
  /** A name that means what the old token, the old variable or the new binding means. */
  | { readonly kind: "name"; readonly meaning: NameToken | Variable | NewBinding };

export interface Piece {
  readonly text: string;
  /** A line break that the indent follows, or one level of the file's indent. A break inside a string is plain text. */
  readonly layout?: "break" | "level";
  readonly origin?: Origin;
}

export const BREAK: Piece = { text: "\n", layout: "break" };
const LEVEL: Piece = { text: "    ", layout: "level" };

export class Code {
  constructor(readonly pieces: readonly Piece[]) {}

  get text(): string {
    return this.pieces.map(({ text }) => text).join("");
  }

  get isMultiline(): boolean {
    return this.pieces.some(({ layout }) => layout === "break");
  }
}

/** New text, of which the verifier knows nothing. Each tab that starts a line is one level of the file's indent. */
export function plain(text: string): Code {
  return new Code(
    text.split("\n").flatMap((line, index) => {
      const rest = index > 0 ? line.replace(/^\t+/, "") : line;
      const levels = Array<Piece>(line.length - rest.length).fill(LEVEL);
      return [...(index > 0 ? [BREAK] : []), ...levels, ...(rest ? [{ text: rest }] : [])];
    }),
  );
}

/** Text that is written exactly as it is, with no indent after its line breaks. */
export function verbatim(text: string): Code {
  return new Code([{ text }]);
}

/**
 * A name that stands for something old, or for a new binding. As a use, it must resolve to that. As a binding, such as
 * the parameter of an extracted function, it carries the old variable on, and copied uses may resolve to it.
 */
export function nameFor(meaning: NameToken | Variable | NewBinding, spelling?: string): Code {
  const ownName = "id" in meaning ? meaning.id : "bindings" in meaning ? meaning.bindings[0]?.token.id : meaning.name;
  return new Code([{ text: spelling ?? ownName ?? "", origin: { kind: "name", meaning } }]);
}

export function concat(...parts: readonly (Code | string)[]): Code {
  return joined(parts, "");
}

export function joined(parts: readonly (Code | string)[], separator: string): Code {
  const between = plain(separator).pieces;
  return new Code(
    parts.flatMap((part, index) => [
      ...(index > 0 ? between : []),
      ...(typeof part === "string" ? plain(part) : part).pieces,
    ]),
  );
}

/** `code` with `indent` after each line break, but for blank lines. */
export function hanging(code: Code, indent: readonly Piece[]): Code {
  const { pieces } = code;
  return new Code(
    pieces.flatMap((piece, index) => (piece === BREAK && pieces[index + 1] !== BREAK ? [piece, ...indent] : piece)),
  );
}

/** `header`, which ends in its colon, and `body` one level in. */
export function block(header: Code | string, body: Code): Code {
  return concat(header, hanging(new Code([BREAK, ...body.pieces]), [LEVEL]));
}

/** The pieces as they are written on a line that starts with `indent`, in a file that indents by `unit`. */
export function laidOut(code: Code, indent: string, unit: string): readonly Piece[] {
  const { pieces } = indent ? hanging(code, [{ text: indent }]) : code;
  return pieces.map((piece) => (piece.layout === "level" ? { text: unit } : piece));
}
