/** The arguments, flags and help of a command, from its declaration. */
import { Argument, Option, Command as Program } from "commander";
import type { Command } from "../refactor/command.ts";
import { BadValue, type Field } from "../refactor/fields.ts";
import { fieldsOf, isRefactoring } from "../session/commands.ts";

/** `global_` gives `global`, and `in_hierarchy` gives `in-hierarchy`. */
export function dashed(name: string): string {
  return name.replaceAll("_", "-").replace(/-$/, "");
}

const PLACES = {
  path: "a file, a folder, or a module's dotted name",
  position: "FILE:LINE:COLUMN, or a dotted name",
  range: "FILE:LINE:COLUMN-LINE:COLUMN, where the end is just past the selection",
};

export function withProjectFlags(program: Program): Program {
  return program
    .option("--root <folder>", "the project (default: the nearest one at or above the current folder)")
    .option("--json", "print the protocol's result");
}

export function withDiffFlag(program: Program): Program {
  return program.option("--diff", "print a patch, and change nothing");
}

function optionFor(name: string, { kind, prompt, choices, default: initial }: Field<unknown>): Option {
  const value = { boolean: "yes|no", choice: choices?.join("|"), lines: "line", text: "text" }[kind];
  const notes = [initial ? `default: ${initial}` : [], kind === "lines" ? "repeat it for each line" : []].flat();
  const option = new Option(`--${dashed(name)} <${value}>`, prompt + notes.map((note) => ` (${note})`).join(""));
  return kind === "lines"
    ? option.argParser((line, earlier) => (earlier === undefined ? line : `${earlier}\n${line}`))
    : option;
}

export function programFor(command: Command): Program {
  const program = new Program(dashed(command.name)).description(command.summary);
  if (command.needs !== "nothing") program.argument("<place>", PLACES[command.needs]);
  for (const [name, field] of Object.entries(command.questions)) {
    program.addArgument(new Argument(`[${dashed(name)}]`, field.prompt)).addOption(optionFor(name, field).hideHelp());
  }
  for (const [name, field] of Object.entries(command.options)) program.addOption(optionFor(name, field));
  withProjectFlags(isRefactoring(command) ? withDiffFlag(program) : program);
  return program.addHelpText("after", `\nExample:\n  ropewalk ${program.name()} ${command.example}`);
}

/** The values that a parsed command line gives, by the names that the command declares. */
export function valuesFrom(command: Command, program: Program): Record<string, string> {
  const answers = program.args.slice(command.needs === "nothing" ? 0 : 1);
  const questions = Object.keys(command.questions);
  const entries = Object.keys(fieldsOf(command)).flatMap((name) => {
    const flag: string | undefined = program.getOptionValue(new Option(`--${dashed(name)}`).attributeName());
    const value = flag ?? (questions.includes(name) ? answers.shift() : undefined);
    return value === undefined ? [] : [[name, value]];
  });
  if (answers.length > 0) program.error(`error: too many arguments for '${program.name()}'.`);
  return Object.fromEntries(entries);
}

/**
 * Spells each flag as `--name=value`. `_` is `-` in a name, and a boolean may be `--docs`, `--no-docs` or `--docs no`,
 * which no option of commander's covers without swallowing the place after a bare `--docs`.
 */
export function normalizeFlags(command: Command, words: readonly string[]): string[] {
  const fields = new Map(Object.entries(fieldsOf(command)).map(([name, field]) => [dashed(name), field]));
  const left = [...words];
  const normal: string[] = [];
  for (let word = left.shift(); word !== undefined; word = left.shift()) {
    if (word === "--") return [...normal, word, ...left];
    const [, typed, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const name = dashed(typed ?? "");
    const field = fields.get(name);
    if (field) {
      const [next] = left;
      const isBare = field.kind === "boolean" && (next === undefined || field.parse(next) instanceof BadValue);
      const value = attached ?? (isBare ? "yes" : left.shift());
      normal.push(value === undefined ? `--${name}` : `--${name}=${value}`);
    } else if (attached === undefined && fields.get(name.replace(/^no-/, ""))?.kind === "boolean") {
      normal.push(`--${name.slice("no-".length)}=no`);
    } else normal.push(word);
  }
  return normal;
}
