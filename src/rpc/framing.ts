/** Cuts a stream of bytes into messages with `Content-Length` headers. */

export const MAX_MESSAGE_BYTES = 64 * 1024 * 1024;
const MAX_HEADER_BYTES = 8192;
const HEADER_END = "\r\n\r\n";

/** After this, where the next message starts can't be known. */
export class FramingError extends Error {}

/** Of a message over the limit, only the first bytes are kept, and the rest is passed over. */
export interface Frame {
  readonly body: Buffer;
  readonly isTooLong: boolean;
}

const KEPT_OF_LONG_BODY = 256;

function lengthIn(header: string): number {
  const lines = header.trim().split("\r\n");
  const stray = lines.find((line) => !/^[\w-]+:/.test(line));
  if (stray !== undefined) throw new FramingError(`${JSON.stringify(stray.slice(0, 80))} is not a header.`);
  const length = lines.map((line) => /^content-length:\s*(\d+)\s*$/i.exec(line)?.[1]).find(Boolean);
  if (length === undefined) throw new FramingError("A message has no valid Content-Length header.");
  return Number(length);
}

export class Framer {
  private chunks: Buffer[] = [];
  private size = 0;
  /** Of the body that is being read, once its header has been. */
  private length: number | undefined;
  private toSkip = 0;

  *push(chunk: Buffer): Generator<Frame> {
    this.chunks.push(chunk);
    this.size += chunk.length;
    for (;;) {
      if (this.toSkip > 0) this.toSkip -= this.take(Math.min(this.toSkip, this.size)).length;
      this.length ??= this.readHeader();
      if (this.length === undefined) return;
      const isTooLong = this.length > MAX_MESSAGE_BYTES;
      const wanted = isTooLong ? Math.min(this.size, KEPT_OF_LONG_BODY) || 1 : this.length;
      if (this.size < wanted) return;
      this.toSkip = this.length - wanted;
      this.length = undefined;
      yield { body: this.take(wanted), isTooLong };
    }
  }

  private readHeader(): number | undefined {
    const start = this.joined().toString("latin1", 0, MAX_HEADER_BYTES);
    const end = start.indexOf(HEADER_END);
    if (end >= 0) return lengthIn(this.take(end + HEADER_END.length).toString("latin1"));
    if (this.size >= MAX_HEADER_BYTES || /^\s*[{[]|[^\r\n]\n/.test(start)) {
      throw new FramingError("A message must start with a Content-Length header, and its lines end in CR LF.");
    }
    return undefined;
  }

  private joined(): Buffer {
    const all = this.chunks.length === 1 && this.chunks[0] ? this.chunks[0] : Buffer.concat(this.chunks);
    this.chunks = [all];
    return all;
  }

  private take(count: number): Buffer {
    const all = this.joined();
    this.chunks = count < all.length ? [all.subarray(count)] : [];
    this.size -= count;
    return all.subarray(0, count);
  }
}

/** Emacs and Neovim drop a message that holds NUL or half a surrogate pair, and `JSON.stringify` escapes just those. */
const UNREADABLE = /\\(?:\\|u0000|ud[89a-f][0-9a-f]{2})/g;

export function frame(message: unknown): Buffer {
  const json = JSON.stringify(message).replace(UNREADABLE, (found) => (found === "\\\\" ? found : "\ufffd"));
  return Buffer.from(`Content-Length: ${Buffer.byteLength(json)}${HEADER_END}${json}`);
}
