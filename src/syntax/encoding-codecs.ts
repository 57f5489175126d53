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

const JIS_CORRECTIONS = "\uff5e\u301c\u2225\u2016\uffe0\u00a2\uffe1\u00a3\uff0d\u2212\uffe2\u00ac";
const BIG5_CORRECTIONS =
  "\u2027\u2022\ufe51\uff64\u00af\u203e\uff5e\u223c\u2295\u2641\u2299\u2609\uffe5\u00a5\uffe0\u00a2\uffe1\u00a3";
const MAC_CORRECTIONS = "\u2126\u03a9\u00a4\u20ac";

/** Where iconv-lite's table has another character than Python's: pairs of the one and the other. */
const CORRECTIONS: Readonly<Record<string, string>> = {
  shift_jis: JIS_CORRECTIONS,
  euc_jp: JIS_CORRECTIONS,
  gb2312: "\u00b7\u30fb\u2014\u2015",
  big5: BIG5_CORRECTIONS,
  big5hkscs: BIG5_CORRECTIONS,
  mac_roman: MAC_CORRECTIONS,
  mac_iceland: MAC_CORRECTIONS,
  mac_croatian: MAC_CORRECTIONS,
  mac_turkish: "\u2126\u03a9",
  mac_greek: "\u00ad\u20ac\u0387\u00b7",
  mac_cyrillic: "\u00a2\u0490\u2202\u0491\u00a4\u20ac",
};

/** For these names iconv-lite has a vendor's superset. Python reads only the byte sequences that match. */
const SEQUENCES: Readonly<Record<string, RegExp>> = {
  shift_jis: /[\x81-\x84\x88-\x9f\xe0-\xea].|[\xa1-\xdf]/gs,
  euc_jp: /\x8f..|[\x8e\xa1-\xa8\xb0-\xf4]./gs,
  euc_kr: /[\xa1-\xfe]{2}/g,
  gb2312: /[\xa1-\xa9\xb0-\xf7][\xa1-\xfe]/g,
  gbk: /[\x81-\xfe][\x40-\xfe]/g,
  big5: /[\xa1-\xc5\xc9-\xf8].|\xc6[\x40-\x7e]|\xf9[\x40-\xd5]/gs,
};

/** The codec with one of Python's own names, or undefined if we have no table for it. */
export function codecNamed(name: string): Codec | undefined {
  if (name === "utf_8" || name === "utf_8_sig") return UTF_8;
  if (name === "latin_1") return LATIN_1;
  if (name === "ascii") return ASCII;
  if (name === "utf_7") return undefined;
  const iconv: typeof import("iconv-lite") = require("iconv-lite");
  if (!iconv.encodingExists(name)) return undefined;
  const pairs = CORRECTIONS[name]?.match(/../g) ?? [];
  const correct = (text: string, from: number): string =>
    pairs.reduce((result, pair) => result.replaceAll(pair.charAt(from), pair.charAt(1 - from)), text);
  const sequences = SEQUENCES[name];
  return {
    decode: (bytes) => correct(iconv.decode(bytes, name, { stripBOM: false }), 0),
    encode: (text) => iconv.encode(correct(text, 1), name, { addBOM: false }),
    isValid: (bytes, text) =>
      !text.includes("\ufffd") && !(sequences && /[\x80-\xff]/.test(bytes.toString("latin1").replace(sequences, ""))),
  };
}
