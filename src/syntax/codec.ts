/** A parsed file in its flat form, and that form as bytes. */
import type { Module, Parsed, Span, Statement, SyntaxProblem } from "./ast.ts";
import { Decoder } from "./decode.ts";
import { FORMAT_DIGEST } from "./generated/format.ts";
import { Records } from "./records.ts";

/** Bytes that were encoded under another value must not be decoded. */
export const TREE_FORMAT: string = FORMAT_DIGEST;

export class FlatParsed implements Parsed {
  #module: Module | undefined;
  #comments: Span[] | undefined;

  constructor(
    readonly text: string,
    readonly records: Records,
    /** The start and the end of each comment. */
    readonly commentOffsets: Int32Array,
    /** Every line and block was read as it stands. Any errors are then those of `checkTree`. */
    readonly isWhole: boolean,
    public errors: readonly SyntaxProblem[],
  ) {}

  get module(): Module {
    if (!this.#module) {
      const module = {
        kind: "Module" as const,
        start: 0,
        end: this.text.length,
        parent: undefined,
        body: [] as Statement[],
      };
      module.body = new Decoder(this.records, this.text).run(0, this.records.count, module) as Statement[];
      this.#module = module;
    }
    return this.#module;
  }

  get comments(): readonly Span[] {
    const offsets = this.commentOffsets;
    this.#comments ??= Array.from({ length: offsets.length / 2 }, (_, index) => ({
      start: offsets[2 * index] as number,
      end: offsets[2 * index + 1] as number,
    }));
    return this.#comments;
  }
}

/** The bytes start with four integers: the lengths of the text, the records, the comments and the errors' JSON. */
const HEAD = 4;

export function encodeParsed(parsed: Parsed): Uint8Array {
  if (!(parsed instanceof FlatParsed)) throw new TypeError("Only what the parser gave can be encoded.");
  const { records, commentOffsets, isWhole, errors } = parsed;
  const json = Buffer.from(errors.length > 0 ? JSON.stringify([isWhole, errors]) : "");
  const recordsEnd = HEAD + records.count * 4;
  const length = recordsEnd + commentOffsets.length;
  const bytes = new Uint8Array(length * 4 + json.length);
  const integers = new Int32Array(bytes.buffer, 0, length);
  integers.set([parsed.text.length, records.count, commentOffsets.length, json.length]);
  integers.set(records.data.subarray(0, records.count * 4), HEAD);
  integers.set(commentOffsets, recordsEnd);
  bytes.set(json, length * 4);
  return bytes;
}

/** Keeps `bytes`, which must not change afterwards. Throws if their length, or the text's, is not as was encoded. */
export function decodeParsed(bytes: Uint8Array, text: string): Parsed {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  const integers = new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length >> 2);
  const [textLength, count = 0, comments = 0, json = 0] = integers;
  const recordsEnd = HEAD + count * 4;
  const length = recordsEnd + comments;
  if (textLength !== text.length || length * 4 + json !== bytes.length) {
    throw new RangeError("The stored tree is damaged, or is not of this text.");
  }
  const [isWhole, errors]: [boolean, SyntaxProblem[]] =
    json > 0 ? JSON.parse(new TextDecoder().decode(bytes.subarray(length * 4))) : [true, []];
  const records = new Records(integers.subarray(HEAD, recordsEnd), count);
  return new FlatParsed(text, records, integers.subarray(recordsEnd, length), isWhole, errors);
}
