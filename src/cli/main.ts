#!/usr/bin/env node
/** Loads only what the first word needs, so that each front end starts quickly. */
import { VERSION } from "../protocol/version.ts";

const words = process.argv.slice(2);
const [first, ...rest] = words;
const hasFlags = rest.some((word) => word.startsWith("-"));

if (first === "--version" || first === "-V") console.log(VERSION);
else if (first === "serve" && rest.length === 0) (await import("../rpc/server.ts")).serve();
else if (first === "lsp" && rest.length === 0) (await import("../lsp/server.ts")).serveLsp();
else {
  // The reader of a pipe may leave early, as `head` does.
  process.stdout.on("error", () => {});
  if (first === "parse" && rest.length > 0 && !hasFlags) process.exitCode = (await import("./parse.ts")).runParse(rest);
  else process.exitCode = await (await import("./program.ts")).run(words);
}
