/**
 * The words of a file as a Bloom filter: 16 to 32 bits for each distinct word, and 6 probes. A filter never misses a
 * word, and claims one that is absent about once in a thousand times at worst.
 *
 * A word that follows a dot or a quote is entered a second time, as indirect: it may be looked up on any object.
 */
import { isAscii } from "node:buffer";
import { decode } from "../syntax/encoding.ts";
import { normalizeName, wordSpans, wordsNearNonAscii } from "../syntax/names.ts";
import { HashSet } from "./hash-set.ts";

const PROBES = 6;
const NEWLINE = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const HASH = 0x23;
const APOSTROPHE = 0x27;
const DOT = 0x2e;
const BACKSLASH = 0x5c;
/** The most characters of a word that can belong to an escape before it, as in `\U0001F600word`. */
const LONGEST_ESCAPE = 9;
const WORD = /\p{XID_Continue}+/gu;
const SEED = 0x811c9dc5 | 0;
const INDIRECT_SEED = 0x2545f491;
/** Stands for every indirect word that is not ASCII, whatever its normal form. */
const ANY_INDIRECT = 0x5bd1e995;
const PRIME = 0x01000193;

const IS_WORD_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => Number(/\w/.test(String.fromCharCode(byte))));

/** A word to look for, prepared once for many files. Text that is several words asks for each of them. */
export class WordQuery {
  private readonly words: readonly string[];
  private readonly hashes: readonly number[];
  /** The longest word, for a search of raw bytes. */
  readonly needle: Buffer;

  constructor(text: string) {
    this.words = normalizeName(text).match(WORD) ?? [];
    this.hashes = this.words.map((word) => hashOf(word));
    this.needle = Buffer.from(this.words.reduce((best, next) => (next.length > best.length ? next : best), ""));
  }

  /** The filter may be a part of `bytes`. */
  mayBeIn(bytes: Uint8Array, start = 0, end = bytes.length): boolean {
    for (const hash of this.hashes) if (!isSet(hash, bytes, start, end)) return false;
    return true;
  }

  mayBeIndirectIn(filter: Uint8Array): boolean {
    const hashes = [ANY_INDIRECT, ...this.words.map((word) => hashOf(word, INDIRECT_SEED))];
    return hashes.some((hash) => isSet(hash, filter, 0, filter.length));
  }

  private isInText(text: string): boolean {
    return this.words.every((word) => wordSpans(text, word).length > 0);
  }

  isInBytes(bytes: Buffer): boolean {
    if (isPlain(bytes) && !bytes.includes(this.needle)) return false;
    return this.isInText(decode(bytes).text);
  }
}

function isSet(hash: number, bytes: Uint8Array, start: number, end: number): boolean {
  const mask = (end - start) * 8 - 1;
  const step = stepOf(hash);
  for (let probe = 0, at = hash; probe < PROBES; probe++, at = (at + step) | 0) {
    if (((bytes[start + ((at & mask) >>> 3)] ?? 0) & (1 << (at & 7))) === 0) return false;
  }
  return true;
}

/** Whether the bytes are ASCII, and not UTF-16 or UTF-32 that holds only ASCII. */
function isPlain(bytes: Buffer): boolean {
  return bytes[0] !== 0 && bytes[1] !== 0 && isAscii(bytes);
}

export function wordFilter(bytes: Buffer): Uint8Array {
  const hashes = new HashSet(bytes.length);
  const text = isPlain(bytes) ? undefined : decode(bytes).text;
  const utf8 = text === undefined ? bytes : Buffer.from(text);
  addAsciiWords(utf8, hashes);
  addIndirectWords(utf8, hashes);
  if (text !== undefined) addOtherWords(text, hashes);
  let size = 8;
  while (size < 2 * hashes.count) size *= 2;
  const filter = new Uint8Array(size);
  const mask = size * 8 - 1;
  for (const hash of hashes.values()) {
    const step = stepOf(hash);
    for (let probe = 0, at = hash; probe < PROBES; probe++, at = (at + step) | 0) {
      const byte = (at & mask) >>> 3;
      filter[byte] = (filter[byte] ?? 0) | (1 << (at & 7));
    }
  }
  return filter;
}

function addAsciiWords(bytes: Buffer, hashes: HashSet): void {
  const length = bytes.length;
  for (let at = 0; at < length; at++) {
    let byte = bytes[at] ?? 0;
    if (IS_WORD_BYTE[byte] === 0) continue;
    const start = at;
    let hash = SEED;
    do {
      hash = Math.imul(hash ^ byte, PRIME);
      byte = ++at < length ? (bytes[at] ?? 0) : 0;
    } while (IS_WORD_BYTE[byte] === 1);
    hashes.add(mix(hash));
    if (start > 0 && bytes[start - 1] === BACKSLASH) addEndings(bytes.toString("latin1", start, at), hashes);
  }
}

function addIndirectWords(bytes: Buffer, hashes: HashSet): void {
  // Where the comments that were last passed over end. Each dot inside them would pass over them again.
  let pastComments = 0;
  for (let at = 0; at < bytes.length; at++) {
    const mark = bytes[at];
    if (mark !== DOT && mark !== QUOTE && mark !== APOSTROPHE) continue;
    let start = mark === DOT ? pastBlanks(bytes, at + 1) : at + 1;
    if (mark === DOT && bytes[start] === HASH) {
      if (start >= pastComments) pastComments = endOfComments(bytes, start);
      start = pastComments;
    }
    let [end, hash] = [start, INDIRECT_SEED];
    for (; IS_WORD_BYTE[bytes[end] ?? 0] === 1; end++) hash = Math.imul(hash ^ (bytes[end] ?? 0), PRIME);
    if ((bytes[end] ?? 0) > 0x7f) hashes.add(ANY_INDIRECT);
    else if (end > start) hashes.add(mix(hash));
  }
}

function pastBlanks(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && ((bytes[at] ?? 0) <= SPACE || bytes[at] === BACKSLASH)) at++;
  return at;
}

function endOfComments(bytes: Buffer, from: number): number {
  let at = from;
  while (bytes[at] === HASH) {
    while (at < bytes.length && bytes[at] !== NEWLINE && bytes[at] !== RETURN) at++;
    at = pastBlanks(bytes, at);
  }
  return at;
}

function addOtherWords(text: string, hashes: HashSet): void {
  for (const { start, end } of wordsNearNonAscii(text)) {
    addNormalized(text.slice(start, end), hashes);
    if (text[start - 1] === "\\") addEndings(text.slice(start, end), hashes);
  }
}

function addEndings(word: string, hashes: HashSet): void {
  const longest = /^[xuU\d]/.test(word) ? LONGEST_ESCAPE : 1;
  for (let cut = 1; cut <= longest && cut < word.length; cut++) addNormalized(word.slice(cut), hashes);
}

function addNormalized(word: string, hashes: HashSet): void {
  hashes.add(hashOf(normalizeName(word)));
}

/** FNV-1a over UTF-16 units, which for ASCII are the bytes. */
function hashOf(word: string, seed = SEED): number {
  let hash = seed;
  for (let at = 0; at < word.length; at++) hash = Math.imul(hash ^ word.charCodeAt(at), PRIME);
  return mix(hash);
}

/** FNV's low bits depend only on the low bits of the input, and the filter uses the low bits. Never zero. */
function mix(hash: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return mixed ^ (mixed >>> 13) || 1;
}

function stepOf(hash: number): number {
  return (Math.imul(hash, 0x9e3779b1) >>> 13) | 1;
}
