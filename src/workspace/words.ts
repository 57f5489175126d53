/**
 * The words of a file as a Bloom filter: 16 to 32 bits for each distinct word, and 6 probes. A filter never misses a
 * word, and claims one that is absent about once in a thousand times at worst.
 */
import { isAscii } from "node:buffer";
import { decode } from "../syntax/encoding.ts";
import { normalizeName, wordSpans, wordsNearNonAscii } from "../syntax/names.ts";

const PROBES = 6;
const BACKSLASH = 0x5c;
/** The most characters of a word that can belong to an escape before it, as in `\U0001F600word`. */
const LONGEST_ESCAPE = 9;
const WORD = /\p{XID_Continue}+/gu;
const SEED = 0x811c9dc5 | 0;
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
    this.hashes = this.words.map(hashOf);
    this.needle = Buffer.from(this.words.reduce((best, next) => (next.length > best.length ? next : best), ""));
  }

  mayBeIn(filter: Uint8Array): boolean {
    const mask = filter.length * 8 - 1;
    for (const hash of this.hashes) {
      const step = stepOf(hash);
      for (let probe = 0, at = hash; probe < PROBES; probe++, at = (at + step) | 0) {
        if (((filter[(at & mask) >>> 3] ?? 0) & (1 << (at & 7))) === 0) return false;
      }
    }
    return true;
  }

  private isInText(text: string): boolean {
    return this.words.every((word) => wordSpans(text, word).length > 0);
  }

  isInBytes(bytes: Buffer): boolean {
    if (isPlain(bytes) && !bytes.includes(this.needle)) return false;
    return this.isInText(decode(bytes).text);
  }
}

/** Whether the bytes are ASCII, and not UTF-16 or UTF-32 that holds only ASCII. */
function isPlain(bytes: Buffer): boolean {
  return bytes[0] !== 0 && bytes[1] !== 0 && isAscii(bytes);
}

export function wordFilter(bytes: Buffer): Uint8Array {
  const hashes = new HashSet(bytes.length);
  if (isPlain(bytes)) {
    addAsciiWords(bytes, hashes);
  } else {
    const { text } = decode(bytes);
    addAsciiWords(Buffer.from(text), hashes);
    addOtherWords(text, hashes);
  }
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
function hashOf(word: string): number {
  let hash = SEED;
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

/** An open-addressed set of non-zero hashes. A `Set` would box them, and this is the indexer's inner loop. */
class HashSet {
  count = 0;
  private slots: Int32Array;

  constructor(textLength: number) {
    this.slots = new Int32Array(textLength < 8192 ? 512 : 4096);
  }

  add(hash: number): void {
    const slots = this.slots;
    const mask = slots.length - 1;
    let at = hash & mask;
    for (; slots[at] !== 0; at = (at + 1) & mask) if (slots[at] === hash) return;
    slots[at] = hash;
    if (2 * ++this.count <= mask) return;
    this.slots = new Int32Array(4 * slots.length);
    this.count = 0;
    for (const each of slots) if (each !== 0) this.add(each);
  }

  values(): Int32Array {
    const values = new Int32Array(this.count);
    let next = 0;
    for (let at = 0; at < this.slots.length; at++) if (this.slots[at] !== 0) values[next++] = this.slots[at] ?? 0;
    return values;
  }
}
