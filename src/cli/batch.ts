import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { badParams, messageOf, notFound } from "../protocol/errors.ts";
import { type CommonFlags, Invocation } from "./invocation.ts";
import { reportResult } from "./report.ts";

function readScript(file: string): unknown {
  let text: string;
  try {
    text = readFileSync(file === "-" ? 0 : file, "utf8");
  } catch (error) {
    throw notFound(`${file} can't be read: ${messageOf(error)}`, file);
  }
  try {
    return JSON.parse(text.replace(/^\ufeff/, ""));
  } catch (error) {
    throw badParams("file", `${file} is not JSON: ${messageOf(error)}`, "JSON");
  }
}

/** The file holds the params of `batch/run`, or just the list of steps. */
export function runBatch(file: string, flags: CommonFlags): Promise<void> {
  const script = readScript(file);
  const params = {
    description: file === "-" ? "Run a batch" : `Run ${basename(file)}`,
    ...(Array.isArray(script) ? { steps: script } : Object(script)),
    ...(flags.diff && { preview: true }),
  };
  return Invocation.run(flags, async (invocation) => {
    reportResult(await invocation.change("batch/run", params), flags.json ?? false);
  });
}
