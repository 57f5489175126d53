/** What the command line prints. Results go to stdout; refusals and warnings go to stderr. */
import { relative } from "node:path";
import type { ProtocolError } from "../protocol/errors.ts";
import type { Location, Warning } from "../protocol/places.ts";
import type { Found, Outcome, Preview } from "../protocol/shapes.ts";
import { paintDiff, paintFor, printable } from "./terminal.ts";

const out = paintFor(process.stdout);
const err = paintFor(process.stderr);
const LONGEST_LINE = 160;

export function nearPath(path: string): string {
  const near = relative(process.cwd(), path) || ".";
  return printable(near.length < path.length ? near : path);
}

const placeOf = ({ path, line, column }: Location): string => `${nearPath(path)}:${line}:${column}:`;

/** The line, or the part of a long one round the column, and what comes before the column in it. */
function excerpt({ text = "", column }: Location): { line: string; before: string } {
  const characters = [...printable(text)];
  const start = characters.length > LONGEST_LINE ? Math.max(0, column - 1 - LONGEST_LINE / 2) : 0;
  const [line, before] = [start + LONGEST_LINE, column - 1].map((end) => characters.slice(start, end).join(""));
  return { line: line ?? "", before: before ?? "" };
}

function remark(message: string, location: Location | undefined): void {
  console.error(`${err("bold", location ? placeOf(location) : "ropewalk:")} ${message}`);
  if (!location?.text?.trim()) return;
  const { line, before } = excerpt(location);
  const gap = before.replace(/\p{M}/gu, "").replace(/[^\t]/gu, " ");
  console.error(`    ${line}\n    ${gap}${err("cyan", "^")}`);
}

export function reportWarnings(warnings: readonly Warning[]): void {
  for (const { message, location } of warnings) remark(`${err("yellow", "warning:")} ${printable(message)}`, location);
}

export function reportFailure({ code, message, data }: ProtocolError, isJson: boolean): void {
  if (isJson) reportJson({ error: { code, message, data } });
  remark(err("red", printable(message)), data?.location as Location | undefined);
}

export function reportJson(result: unknown): void {
  console.log(JSON.stringify(result));
}

function reportOutcome({ description, changed, created, removed, moved }: Outcome, verb: string): void {
  const lines = [
    ...moved.map(({ from, to }) => `moved    ${nearPath(from)} -> ${nearPath(to)}`),
    ...created.map((path) => `created  ${nearPath(path)}`),
    ...changed.map((path) => `changed  ${nearPath(path)}`),
    ...removed.map((path) => `removed  ${nearPath(path)}`),
  ];
  console.log(out("bold", printable(verb + description)));
  console.log((lines.length > 0 ? lines : ["nothing to change"]).map((line) => `  ${line}`).join("\n"));
}

function reportFound({ locations }: Found): void {
  for (const location of locations) {
    const mark = location.unsure ? out("yellow", " ?") : "";
    console.log(`${out("cyan", placeOf(location))} ${excerpt(location).line.trim()}${mark}`);
  }
  if (locations.length === 0) remark("Nothing was found.", undefined);
}

export function reportResult(result: Outcome | Preview | Found, isJson: boolean, verb = ""): void {
  if (isJson) reportJson(result);
  else if ("locations" in result) reportFound(result);
  else {
    if (!("diff" in result)) reportOutcome(result, verb);
    else if (result.diff === "") remark("No file's text would change.", undefined);
    else {
      const diff = process.stdout.isTTY ? printable(result.diff.replaceAll("\r\n", "\n")) : result.diff;
      process.stdout.write(paintDiff(diff, out));
    }
    reportWarnings(result.warnings);
  }
}
