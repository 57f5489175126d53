/** Loads only what the first word needs, so that each front end starts quickly. */

async function main(words: string[]): Promise<void> {
  const [first, ...rest] = words;
  const hasFlags = rest.some((word) => word.startsWith("-"));
  if (first === "serve" && rest.length === 0) return (await import("../rpc/server.ts")).serve();
  if (first === "lsp" && rest.length === 0) return (await import("../lsp/server.ts")).serveLsp();
  // The reader of a pipe may leave early, as `head` does.
  process.stdout.on("error", () => {});
  if (first === "parse" && rest.length > 0 && !hasFlags) process.exitCode = (await import("./parse.ts")).runParse(rest);
  else process.exitCode = await (await import("./program.ts")).run(words);
}

void main(process.argv.slice(2));
