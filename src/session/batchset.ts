import { badParams } from "../protocol/errors.ts";

/** Reads `name value` on one line, or `name` and then lines that each start with one space or tab. */
export function readBatchset(text: string): Record<string, string> {
  const values = new Map<string, string[]>();
  let open: string[] | undefined;
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const isIndented = /^[ \t]/.test(line);
    if (open && (isIndented || line === "")) open.push(line.slice(1));
    else if (line.trim() === "") continue;
    else if (isIndented) {
      const allowed = "`name value` on one line, or `name` and then indented lines";
      throw badParams("text", `Line ${index + 1} is indented, but no name stands alone above it.`, allowed);
    } else {
      const name = line.split(/[ \t]/, 1)[0] ?? "";
      const value = line.slice(name.length).trim();
      open = value === "" ? [] : undefined;
      values.set(name.replace(/:$/, ""), open ?? [value]);
    }
  }
  return Object.fromEntries([...values].map(([name, lines]) => [name, lines.join("\n").replace(/\n+$/, "")]));
}

/** One value as `readBatchset` takes it. */
export function writeBatchset(name: string, value: string, isLines: boolean): string {
  return isLines ? `${name}\n${value.replace(/^/gm, " ")}\n` : `${name} ${value}\n`;
}
