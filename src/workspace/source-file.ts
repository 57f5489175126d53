import { readFileSync } from "node:fs";
import type { Location } from "../protocol/places.ts";
import type { Module, Node, Parsed, Span, SyntaxProblem, TextEdit } from "../syntax/ast.ts";
import { decodeParsed, encodeParsed } from "../syntax/codec.ts";
import {
  type Decoded,
  decode,
  type Encoded,
  edited,
  encode,
  fromText,
  isPlainFormat,
  normalizeEdits,
  PLAIN_FORMAT,
  roundTripProblem,
  staysStorable,
  type TextFormat,
} from "../syntax/encoding.ts";
import { normalizeLineEnds } from "../syntax/line-ends.ts";
import { LineMap } from "../syntax/lines.ts";
import { type OddWord, oddWords, wordSpans } from "../syntax/names.ts";
import { parse } from "../syntax/parse.ts";
import { reparse } from "../syntax/reparse.ts";
import { checkEdits, editBetween } from "../syntax/text-edits.ts";
import { moduleOf } from "../syntax/walk.ts";
import { hashBytes, MAX_FILE_BYTES, mayHold } from "./disk.ts";
import { WordQuery } from "./words.ts";

/** Where trees are kept by the hash of their bytes. */
export interface TreeSource {
  load(file: SourceFile): Parsed | undefined;
  store(file: SourceFile): void;
}

/** An earlier text whose tree makes this one's cheap. It is let go once that is made, so versions never form a chain. */
interface Precursor {
  readonly file: SourceFile;
  readonly edits?: readonly TextEdit[];
}

const TOO_BIG = `The file is larger than the limit of ${MAX_FILE_BYTES / 1024 / 1024} MB.`;

const owners = new WeakMap<Module, SourceFile>();

/** The contents of one path at one time. It never changes, and all that derives from the contents is made at first use. */
export class SourceFile {
  /** Set for a file that was read from disk. A file that projects share uses the trees of the last one to ask for it. */
  trees: TreeSource | undefined;
  #decoded: Decoded | undefined;
  /** Makes an edited text. A preview of a rename never asks for one. */
  #makeDecoded: (() => Decoded) | undefined;
  #encoded: Encoded | undefined;
  #hash: string | undefined;
  #lines: LineMap | undefined;
  #oddWords: OddWord[] | undefined;
  #lastSearch: { readonly word: string; readonly spans: readonly Span[] } | undefined;
  #parsed: Parsed | undefined;
  #precursor: Precursor | undefined;
  /** Where the bytes are, if they were too many or forbidden to read. */
  #unreadAt: string | undefined;
  /** Why the text that this one was edited from does not stand for all the bytes of its file. */
  #loss: string | undefined;
  #isFromText = false;
  #isSurelyStorable = false;

  private constructor(readonly path: string) {}

  /** `earlier` is another version of the file, which may have a tree to start from. */
  static fromBytes(path: string, bytes: Buffer, trees?: TreeSource, earlier?: SourceFile): SourceFile {
    const file = new SourceFile(path);
    file.trees = trees;
    file.#encoded = { bytes, problem: undefined };
    file.#precursor = SourceFile.#nearestParsed(earlier);
    return file;
  }

  /** A file on disk that is not read. Its text is empty. With no `reason`, it is over the size limit. */
  static unread(path: string, hash: string, reason = TOO_BIG): SourceFile {
    const file = new SourceFile(path);
    file.#decoded = { text: "", format: PLAIN_FORMAT, problem: { offset: 0, message: reason } };
    file.#hash = hash;
    file.#unreadAt = path;
    return file;
  }

  /** The text need not be normalised: its line ends and byte-order mark are kept in `bytes`. */
  static fromText(path: string, text: string): SourceFile {
    return SourceFile.#fromDecoded(path, fromText(text));
  }

  /** Without a byte-order mark, and every line end is `\n`. */
  get text(): string {
    return this.#decode().text;
  }

  get format(): TextFormat {
    return this.#decode().format;
  }

  /** For a file that was too big to read, this reads the disk as it is now. */
  get bytes(): Buffer {
    return this.#unreadAt === undefined ? this.#encode().bytes : readFileSync(this.#unreadAt);
  }

  /** `hashBytes` of the bytes that it was read from, or would be written as. */
  get hash(): string {
    this.#hash ??= hashBytes(this.bytes);
    return this.#hash;
  }

  get lines(): LineMap {
    this.#lines ??= new LineMap(this.text);
    return this.#lines;
  }

  get parsed(): Parsed {
    if (!this.#parsed) {
      this.#parsed = this.#makeTree();
      this.#precursor = undefined;
      owners.set(this.#parsed.module, this);
    }
    return this.#parsed;
  }

  get module(): Module {
    return this.parsed.module;
  }

  /** The first reason that it is not good Python. */
  get problem(): SyntaxProblem | undefined {
    const { text, problem } = this.#decode();
    if (problem) return problem;
    if (text.length > MAX_FILE_BYTES) return { offset: 0, message: TOO_BIG };
    const offset = text.indexOf("\0");
    return offset >= 0 ? { offset, message: "The file holds a NUL character." } : this.parsed.errors[0];
  }

  /** Why a text that was made by edits can't be stored. Its `bytes` must then not be written. */
  get writeProblem(): string | undefined {
    return this.#loss ?? (this.#isFromText && !this.#isSurelyStorable ? this.#encode().problem : undefined);
  }

  /** Whether the word stands whole in the file. Unlike a search of `text`, this sees into a file that is too big. */
  mentions(word: string): boolean {
    if (this.#unreadAt !== undefined) return mayHold(this.#unreadAt, new WordQuery(word).needle);
    return this.wordSpans(word).length > 0;
  }

  /** Where the word stands whole, in all of the text or in a range. A search asks for one word many times over. */
  wordSpans(word: string, range?: Span): readonly Span[] {
    const { text } = this;
    this.#oddWords ??= oddWords(text);
    if (range && range.end - range.start < text.length) {
      const spans = wordSpans(text.slice(range.start, range.end), word, this.#oddWords.length > 0 ? undefined : []);
      return spans.map(({ start, end }) => ({ start: start + range.start, end: end + range.start }));
    }
    if (this.#lastSearch?.word === word) return this.#lastSearch.spans;
    const spans = wordSpans(text, word, this.#oddWords);
    if (spans.length > 0) this.#lastSearch = { word, spans };
    return spans;
  }

  location(offset: number): Location {
    const { line, column } = this.lines.position(offset);
    return { path: this.path, line, column, text: this.lines.lineText(line) };
  }

  edited(edits: readonly TextEdit[]): SourceFile {
    if (edits.length === 0) return this;
    const before = this.#decode();
    checkEdits(before.text, edits);
    const file = new SourceFile(this.path);
    file.#makeDecoded = () => edited(before, edits);
    file.#isFromText = true;
    file.#isSurelyStorable = (!this.#isFromText || this.#isSurelyStorable) && staysStorable(before, edits);
    file.#loss = this.#lossOnEdit();
    file.#precursor = { file: this, edits: normalizeEdits(edits) };
    return file;
  }

  /** This file with an editor's unsaved text. `earlier` is the last such buffer. */
  withText(raw: string, earlier: SourceFile | undefined): SourceFile {
    const text = normalizeLineEnds(raw.startsWith("\ufeff") ? raw.slice(1) : raw);
    if (this.#unreadAt === undefined && text === this.text) return this;
    const { format } = this.format.lineEnds.each ? edited(this.#decode(), [editBetween(this.text, text)]) : this;
    const file = SourceFile.#fromDecoded(this.path, { text, format, problem: undefined });
    // No tree with a mended line is used again, and a buffer that is being typed in mostly has one.
    const last = SourceFile.#nearestParsed(earlier);
    const distanceTo = (from: SourceFile): number => editBetween(from.text, text).text.length;
    const isNearer =
      last?.file.parsed.errors.length === 0 && (!this.#parsed || distanceTo(last.file) <= distanceTo(this));
    file.#precursor = isNearer ? last : { file: this };
    return file;
  }

  movedTo(path: string): SourceFile {
    const file = new SourceFile(path);
    file.#decoded = this.#decoded;
    file.#makeDecoded = this.#makeDecoded;
    file.#encoded = this.#encoded;
    file.#hash = this.#hash;
    file.#unreadAt = this.#unreadAt;
    file.#loss = this.#loss;
    file.#isFromText = this.#isFromText;
    file.#precursor = { file: this };
    return file;
  }

  static #fromDecoded(path: string, decoded: Decoded): SourceFile {
    const file = new SourceFile(path);
    file.#decoded = decoded;
    file.#isFromText = true;
    return file;
  }

  #decode(): Decoded {
    if (this.#decoded) return this.#decoded;
    const decoded = this.#makeDecoded?.() ?? decode(this.#encode().bytes);
    [this.#decoded, this.#makeDecoded] = [decoded, undefined];
    // The bytes are seldom needed again, and would be a fifth of what the file takes in memory.
    if (!decoded.problem && isPlainFormat(decoded.format)) this.#encoded = undefined;
    return decoded;
  }

  #encode(): Encoded {
    this.#encoded ??= encode(this.text, this.format);
    return this.#encoded;
  }

  #lossOnEdit(): string | undefined {
    if (this.#isFromText) return this.#loss;
    const decoded = this.#decode();
    return isPlainFormat(decoded.format) ? decoded.problem?.message : roundTripProblem(this.bytes, decoded);
  }

  static #nearestParsed(from: SourceFile | undefined): Precursor | undefined {
    let file = from;
    while (file && !file.#parsed) file = file.#precursor?.file;
    return file && { file };
  }

  #makeTree(): Parsed {
    const { text } = this;
    if (text.length > MAX_FILE_BYTES) return parse("");
    const stored = this.trees?.load(this);
    if (stored) return stored;
    const { file, edits } = this.#precursor ?? {};
    let parsed: Parsed;
    if (!file || file.text.length > MAX_FILE_BYTES) parsed = parse(text);
    else if (file.text === text) parsed = decodeParsed(encodeParsed(file.parsed), text);
    else parsed = reparse(file.parsed, file.text, text, edits);
    this.trees?.store(this);
    return parsed;
  }
}

export function fileOf(node: Node): SourceFile {
  const file = owners.get(moduleOf(node));
  if (!file) throw new Error("The node belongs to no file's tree.");
  return file;
}

export function locate(node: Node): Location {
  return fileOf(node).location(node.start);
}

export function textOf(node: Span & Node): string {
  return fileOf(node).text.slice(node.start, node.end);
}
