/** Reads a `.case` file. test/cases/README.md describes the format. */
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { readMarks } from "./marks.ts";

const KEYS = "command set pref expect has lacks exists gone bytes python run offers omits finds says path".split(" ");
const LINE_ENDS = { crlf: "\r\n", cr: "\r" };

export class Case {
  readonly where;
  private readonly texts: Record<string, string>;
  private readonly rules: { key: string; subject: string; value: string }[] = [];

  constructor(source: string) {
    const [header, ...parts] = source.split(/^-- (\S.*) --\n/m);
    for (const line of header.split("\n")) {
      if (line.trim() === "" || line.startsWith("#")) continue;
      const [, key, subject = "", value] = /^([^ :]*)(?: ([^:]*))?:(.*)$/s.exec(line) ?? [];
      assert.ok(KEYS.includes(key), `The case has an unknown line: ${line}`);
      this.rules.push({ key, subject, value: value.trim().replaceAll("\\n", "\n") });
    }
    const marked = parts.flatMap((name, index) => (index % 2 === 0 ? [[name, parts[index + 1]]] : []));
    const { files, where } = readMarks(Object.fromEntries(marked));
    this.texts = files;
    this.where = where.path ? where : { path: this.one("path") };
  }

  /** The `[subject, value]` of each line with this key. */
  all(key: string) {
    return this.rules.filter((rule) => rule.key === key).map(({ subject, value }) => [subject, value]);
  }

  one(key: string): string | undefined {
    return this.all(key)[0]?.[1];
  }

  listed(key: string): string[] {
    return this.all(key).flatMap(([, value]) => value.split(",").flatMap((item) => item.trim() || []));
  }

  /** Each file as it is stored. */
  files(): Record<string, Buffer> {
    return Object.fromEntries(Object.entries(this.texts).map(([name, text]) => [name, this.encode(name, text)]));
  }

  /** The text of a file, which must still be stored as the case says. */
  read(root: string, name: string): string {
    assert.ok(existsSync(join(root, name)), `${name} is missing`);
    const { codec, lineEnd } = this.storage(name);
    const stored = readFileSync(join(root, name));
    const decoded = iconv.decode(stored, codec.replace(/-sig$/, ""), { stripBOM: codec.endsWith("-sig") });
    const text = decoded.replaceAll(lineEnd, "\n");
    assert.ok(this.encode(name, text).equals(stored) && !text.includes("\r"), `${name} lost its encoding or line ends`);
    return text;
  }

  private encode(name: string, text: string): Buffer {
    const { codec, lineEnd } = this.storage(name);
    return iconv.encode(text.replaceAll("\n", lineEnd), codec.replace(/-sig$/, ""), { addBOM: codec.endsWith("-sig") });
  }

  private storage(name: string) {
    const words = Object.fromEntries(this.all("bytes"))[name]?.split(/\s+/) ?? [];
    return {
      codec: words.find((word) => !(word in LINE_ENDS)) ?? "utf-8",
      lineEnd: LINE_ENDS[words.find((word) => word in LINE_ENDS)] ?? "\n",
    };
  }
}
