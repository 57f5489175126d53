/** The command line: its commands, help and exit status. */
import { CommanderError, Command as Program } from "commander";
import { ErrorCode, ProtocolError } from "../protocol/errors.ts";
import { VERSION } from "../protocol/version.ts";
import { commands } from "../refactor/registry.ts";
import { isRefactoring } from "../session/commands.ts";
import { runBatch } from "./batch.ts";
import { runDoctor } from "./doctor.ts";
import { dashed, normalizeFlags, programFor, valuesFrom, withDiffFlag, withProjectFlags } from "./flags.ts";
import { runHistory, runStep } from "./history.ts";
import { runCommand } from "./refactor.ts";
import { reportFailure } from "./report.ts";

const STATUS = { done: 0, failed: 1, usage: 2, interrupted: 130 };

const EXAMPLES = `
Examples:
  ropewalk rename shop/cart.py:3:5 subtotal --diff
  ropewalk rename shop.cart.Cart.total subtotal
  ropewalk undo

Exit status: 0 done, 1 refused or failed, 2 usage.`;

function addDeclaredCommands(program: Program): void {
  for (const command of commands.toSorted((a, b) => Number(isRefactoring(b)) - Number(isRefactoring(a)))) {
    const own = programFor(command).copyInheritedSettings(program);
    own.helpGroup(isRefactoring(command) ? "Refactorings:" : "Searches:").summary(command.title);
    own.action(() =>
      runCommand(command, command.needs === "nothing" ? undefined : own.args[0], valuesFrom(command, own), own.opts()),
    );
    program.addCommand(own);
  }
}

function addProjectCommands(program: Program, exitWith: (status: number) => void): void {
  const add = (usage: string, description: string): Program =>
    withProjectFlags(program.command(usage).description(description));
  program.commandsGroup("Project:");
  add("undo [id]", "Undo the last change, or a chosen one").action((id, flags) => runStep("undo", id, flags));
  add("redo [id]", "Do again what was undone").action((id, flags) => runStep("redo", id, flags));
  add("history", "List what can be undone and redone").action(runHistory);
  withDiffFlag(add("batch <file>", "Run a JSON list of steps as one change; - is stdin")).action(runBatch);
  add("doctor", "Show the root, Python, preferences and files that don't parse").action(async (flags) =>
    exitWith(await runDoctor(flags)),
  );
}

function addToolCommands(program: Program, exitWith: (status: number) => void): void {
  const add = (usage: string, description: string): Program => program.command(usage).description(description);
  const stdio = ["--stdio", "has no effect; some clients pass it"] as const;
  program.commandsGroup("For editors and tools:");
  add("serve", "Speak ropewalk's protocol on stdio")
    .option(...stdio)
    .action(async () => (await import("../rpc/server.ts")).serve());
  add("lsp", "Speak the Language Server Protocol on stdio")
    .option(...stdio)
    .action(async () => (await import("../lsp/server.ts")).serveLsp());
  add("parse <files...>", "Print each file's syntax errors and nodes as JSON").action(async (files) =>
    exitWith((await import("./parse.ts")).runParse(files)),
  );
}

function normalize([first, ...rest]: readonly string[]): string[] {
  if (first === undefined) return [];
  if (first === "help") return [first, ...rest.map(dashed)];
  const command = commands.find(({ name }) => dashed(name) === dashed(first));
  return [first.startsWith("-") ? first : dashed(first), ...(command ? normalizeFlags(command, rest) : rest)];
}

export async function run(words: readonly string[]): Promise<number> {
  let status = STATUS.done;
  const exitWith = (given: number): void => {
    status = given;
  };
  const program = new Program("ropewalk")
    .description("Refactors Python. It keeps what the program does, or says why not, and where.")
    .usage("<command> [place] [answers...] [options]")
    .version(VERSION)
    .enablePositionalOptions()
    .configureHelp({ subcommandTerm: (each) => each.name() })
    .addHelpText("after", EXAMPLES)
    .exitOverride();
  addDeclaredCommands(program);
  addProjectCommands(program, exitWith);
  addToolCommands(program, exitWith);
  program.helpCommand("help [command]", "Show a command's arguments, options and an example");
  try {
    await program.parseAsync(normalize(words), { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? STATUS.done : STATUS.usage;
    if (!(error instanceof ProtocolError)) {
      console.error("ropewalk: This is a bug in ropewalk.", error);
      return STATUS.failed;
    }
    reportFailure(error, words.includes("--json"));
    if (error.code === ErrorCode.cancelled) return STATUS.interrupted;
    return error.code === ErrorCode.badParams ? STATUS.usage : STATUS.failed;
  }
}
