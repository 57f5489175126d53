import { isAscii, isUtf8 } from "node:buffer";

/** Neither direction fails. `decode` marks what it can't read with U+FFFD, and `encode` must be checked by decoding. */
export interface Codec {
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
  /** Whether `text`, which `decode` gave for `bytes`, holds no mark of a failure. */
  isValid(bytes: Buffer, text: string): boolean;
}

export const UTF_8: Codec = {
  decode: (bytes) => bytes.toString(isAscii(bytes) ? "latin1" : "utf8"),
  encode: (text) => Buffer.from(text, "utf8"),
  isValid: (bytes) => isUtf8(bytes),
};

export const LATIN_1: Codec = {
  decode: (bytes) => bytes.toString("latin1"),
  encode: (text) => Buffer.from(text, "latin1"),
  isValid: () => true,
};

export const ASCII: Codec = {
  decode: (bytes) => bytes.toString("latin1").replace(/[\x80-\xff]/g, "\ufffd"),
  encode: LATIN_1.encode,
  isValid: (bytes) => isAscii(bytes),
};

/** Codecs under which a run of ASCII bytes may stand for other characters. */
const NOT_ASCII_BASED =
  /^(utf_(7|16|32)|cp(037|273|424|500|864|875|1026|1140)$|hz$|(raw_)?unicode_escape$|shift_jis(_2004|x0213)$)/;

/** Whether these bytes mean the same under the codec as under ASCII. An escape byte shifts the ISO 2022 codecs. */
export function readsAsAscii(name: string, bytes: Buffer): boolean {
  return !NOT_ASCII_BASED.test(name) && isAscii(bytes) && !(name.startsWith("iso2022") && bytes.includes(0x1b));
}

/** The codec with one of Python's own names, or undefined if we have no table for it. */
export function codecNamed(name: string): Codec | undefined {
  if (name === "utf_8" || name === "utf_8_sig") return UTF_8;
  if (name === "latin_1") return LATIN_1;
  if (name === "ascii") return ASCII;
  if (name === "utf_7") return undefined;
  const iconv: typeof import("iconv-lite") = require("iconv-lite");
  if (!iconv.encodingExists(name)) return undefined;
  return {
    decode: (bytes) => iconv.decode(bytes, name, { stripBOM: false }),
    encode: (text) => iconv.encode(text, name, { addBOM: false }),
    isValid: (_, text) => !text.includes("\ufffd"),
  };
}
