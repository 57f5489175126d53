import { LineMap } from "../../src/syntax/lines.ts";

/** Takes `‸` (the cursor) and `«…»` (the selection) out of the files, and says where they were. */
export function readMarks(marked: Record<string, string>) {
  const files: Record<string, string> = {};
  let where = {};
  for (const [path, source] of Object.entries(marked)) {
    const text = source.replace(/[‸«»]/g, "");
    files[path] = text;
    const start = source.search(/[‸«]/);
    if (start < 0) continue;
    const lines = new LineMap(text);
    where = { path, position: lines.position(start) };
    if (source.includes("»")) where.end = lines.position(source.indexOf("»") - 1);
  }
  return { files, where };
}
