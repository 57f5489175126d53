/**
 * Bytes to normalised text, and back. Normalised text has no byte-order mark, and each of its line ends is `\n`.
 * Text is always stored in the codec that it declares, so Python reads back exactly the text that was stored.
 */
import type { SyntaxProblem, TextEdit } from "./ast.ts";
import { ASCII, type Codec, codecNamed, LATIN_1, readsAsAscii, UTF_8 } from "./encoding-codecs.ts";
import { codecName, tokenizerName } from "./encoding-names.ts";
import {
  type LineEnds,
  lineEndsAfter,
  lineEndsOf,
  normalizeLineEnds,
  restoreLineEnds,
  UNIX_LINE_ENDS,
} from "./line-ends.ts";
import { applyEdits, isLowSurrogate } from "./text-edits.ts";

/** What normalising took from a file. */
export interface TextFormat {
  /** Python's name for the codec, such as `utf_8`. */
  readonly codec: string;
  readonly byteOrderMark: boolean;
  readonly lineEnds: LineEnds;
}

export interface Decoded {
  /** A best effort, if there is a problem. */
  readonly text: string;
  readonly format: TextFormat;
  /** Why Python could not read these bytes, or we can't. */
  readonly problem: SyntaxProblem | undefined;
}

export interface Encoded {
  /** They must not be written if there is a problem. */
  readonly bytes: Buffer;
  readonly problem: string | undefined;
}

export const PLAIN_FORMAT: TextFormat = { codec: "utf_8", byteOrderMark: false, lineEnds: UNIX_LINE_ENDS };

const HALF_A_PAIR = /\p{Surrogate}/u;
const UTF_8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

/** PEP 263: a comment on line 1, or on line 2 if line 1 holds no code. */
const CODING_LINE = /^(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)/;

export function decode(bytes: Buffer): Decoded {
  const wide = wideCodecOf(bytes);
  if (wide) {
    const raw = (codecNamed(wide) ?? LATIN_1).decode(bytes);
    const message = `The file is saved as ${label(wide.slice(0, 6))}, which Python can't read. Save it as UTF-8.`;
    const byteOrderMark = raw.startsWith("\ufeff");
    return decoded(raw.slice(Number(byteOrderMark)), wide, byteOrderMark, { offset: 0, message });
  }
  const byteOrderMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const body = byteOrderMark ? bytes.subarray(3) : bytes;
  const declared = declaration(firstTwoLines(body));
  const { name, codec, problem } = chooseCodec(declared, byteOrderMark, body);
  const raw = codec.decode(body);
  if (problem) return decoded(raw, name, byteOrderMark, { offset: 0, message: problem });
  if (codec.isValid(body, raw)) return decoded(raw, name, byteOrderMark, undefined);
  const offset = normalizeLineEnds(raw.slice(0, Math.max(0, raw.indexOf("\ufffd")))).length;
  const mend = declared ? "Correct its `coding:` line" : "Declare its encoding in a `coding:` line";
  const message = `The file has bytes that are not valid ${label(name)}. ${mend}, or save it as ${label(name)}.`;
  return decoded(raw, name, byteOrderMark, { offset, message });
}

/** Stores normalised text with the given line ends and byte-order mark, in the codec that the text declares. */
export function encode(text: string, format: TextFormat): Encoded {
  const raw = restoreLineEnds(text, format.lineEnds);
  const utf8 = Buffer.from(raw, "utf8");
  const { name, codec, problem } = chooseCodec(declaration(raw), format.byteOrderMark, utf8);
  const body = codec === UTF_8 ? utf8 : codec.encode(raw);
  const bytes = format.byteOrderMark ? Buffer.concat([UTF_8_MARK, body]) : body;
  if (problem) return { bytes, problem };
  if (codec === UTF_8 ? !HALF_A_PAIR.test(raw) : canStore(codec, raw, body)) return { bytes, problem: undefined };
  const lacking = [...new Set(raw)].find((each) => !canStore(codec, each, codec.encode(each))) ?? "\ufffd";
  const code = `U+${(lacking.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
  const shown = HALF_A_PAIR.test(lacking) ? code : `\`${lacking}\` (${code})`;
  return { bytes, problem: `The file's encoding, ${label(name)}, has no ${shown}.` };
}

/** Takes text that is not normalised, such as that of a new file. Its line ends and byte-order mark are kept. */
export function fromText(raw: string): Decoded {
  const byteOrderMark = raw.startsWith("\ufeff");
  const body = raw.slice(Number(byteOrderMark));
  return decoded(body, declaredCodec(body), byteOrderMark, undefined);
}

/** The text after the edits, whose own line ends are normalised, and the format that keeps every other byte. */
export function edited(before: Decoded, edits: readonly TextEdit[]): Decoded {
  const normal = normalizeEdits(edits);
  const text = applyEdits(before.text, normal);
  const lineEnds = lineEndsAfter(before.text, before.format.lineEnds, normal);
  return { text, format: { ...before.format, codec: declaredCodec(text), lineEnds }, problem: before.problem };
}

/** UTF-8 with `\n` line ends and no byte-order mark: the text alone gives the bytes. */
export function isPlainFormat({ codec, byteOrderMark, lineEnds }: TextFormat): boolean {
  return codec === "utf_8" && !byteOrderMark && lineEnds.usual === "\n" && !lineEnds.each;
}

/** Whether a text that can be stored surely still can after the edits: it stays UTF-8, which lacks only half a character. */
export function staysStorable({ text, format }: Decoded, edits: readonly TextEdit[]): boolean {
  const codingLinesEnd = text.indexOf("\n", text.indexOf("\n") + 1);
  const isHarmless = ({ start, end, text: added }: TextEdit): boolean =>
    start > codingLinesEnd && !isLowSurrogate(text, start) && !isLowSurrogate(text, end) && !HALF_A_PAIR.test(added);
  return format.codec === "utf_8" && codingLinesEnd >= 0 && edits.every(isHarmless);
}

export function normalizeEdits(edits: readonly TextEdit[]): readonly TextEdit[] {
  if (!edits.some((edit) => edit.text.includes("\r"))) return edits;
  return edits.map(({ start, end, text }) => ({ start, end, text: normalizeLineEnds(text) }));
}

/** Why an edit of this file would change bytes outside the edit, if it would. */
export function roundTripProblem(bytes: Buffer, { text, format, problem }: Decoded): string | undefined {
  if (problem) return problem.message;
  if (format.codec === "utf_8" || format.codec === "latin_1") return undefined;
  if (encode(text, format).bytes.equals(bytes)) return undefined;
  return `The file has ${label(format.codec)} bytes that would not be written back as they are. Save it as UTF-8.`;
}

function decoded(raw: string, codec: string, byteOrderMark: boolean, problem: SyntaxProblem | undefined): Decoded {
  return { text: normalizeLineEnds(raw), format: { codec, byteOrderMark, lineEnds: lineEndsOf(raw) }, problem };
}

function declaration(start: string): string | undefined {
  return CODING_LINE.exec(start)?.[1];
}

function declaredCodec(text: string): string {
  return codecName(declaration(text) ?? "utf-8") ?? "utf_8";
}

function firstTwoLines(bytes: Buffer): string {
  let end = 0;
  for (let lines = 0; end < bytes.length && lines < 2; end++) {
    if (bytes[end] === 0x0a || (bytes[end] === 0x0d && bytes[end + 1] !== 0x0a)) lines++;
  }
  return bytes.toString("latin1", 0, end);
}

interface Choice {
  readonly name: string;
  readonly codec: Codec;
  readonly problem?: string;
}

function chooseCodec(declared: string | undefined, byteOrderMark: boolean, body: Buffer): Choice {
  const utf8 = { name: "utf_8", codec: UTF_8 };
  if (declared === undefined || tokenizerName(declared) === "utf_8") return utf8;
  if (byteOrderMark) {
    return { ...utf8, problem: `The file starts with a UTF-8 byte-order mark, but declares \`${declared}\`.` };
  }
  const name = codecName(declared);
  if (name === undefined) return { ...utf8, problem: `The file declares an unknown encoding, \`${declared}\`.` };
  if (/^utf_(16|32)/.test(name)) {
    return { ...utf8, problem: `The file declares \`${declared}\`, which Python source can't use.` };
  }
  const codec = readsAsAscii(name, body) && name !== "utf_8" ? ASCII : codecNamed(name);
  if (codec) return { name, codec };
  return { name, codec: LATIN_1, problem: `The file's encoding, \`${declared}\`, is not supported. Save it as UTF-8.` };
}

function canStore(codec: Codec, text: string, bytes: Buffer): boolean {
  return codec.decode(bytes) === text && codec.isValid(bytes, text);
}

/** UTF-16 or UTF-32, told by the byte-order mark, or else by the zero bytes of two leading ASCII characters. */
function wideCodecOf(bytes: Buffer): string | undefined {
  const [a, b, c, d] = [bytes[0], bytes[1], bytes[2], bytes[3]];
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? "utf_32_le" : "utf_16_le";
  if (a === 0xfe && b === 0xff) return "utf_16_be";
  if (a && b === 0 && d === 0) return c ? "utf_16_le" : "utf_32_le";
  if (a === 0 && d) return b === 0 && (c === 0 || c === 0xfe) ? "utf_32_be" : b && c === 0 ? "utf_16_be" : undefined;
  return undefined;
}

function label(codec: string): string {
  const name = codec.replaceAll("_", "-");
  return /^(utf|ascii)/.test(name) ? name.toUpperCase() : name;
}
