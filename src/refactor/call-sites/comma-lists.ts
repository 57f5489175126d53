/** Changes the items of a bracketed list, such as a call's arguments, and keeps its layout. */
import { type Code, concat, joined, plain } from "../../edits/code.ts";
import type { Substitution } from "../../edits/copy.ts";
import { nextLineStart, startsItsLine } from "../../edits/layout.ts";
import type { Place } from "../../edits/refusal.ts";
import type { Call, Span } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";

export interface ListItem {
  readonly code: Code;
  /** The old item that it continues. Its comments go along. */
  readonly from?: Span | undefined;
}

/** A call's arguments as they are written, each with its grouping parentheses. */
export function argumentSpans(call: Call): Span[] {
  return [...call.args, ...call.keywords].map(outerSpan).sort((a, b) => a.start - b.start);
}

export function bracketsOf(call: Call): Place {
  return { file: fileOf(call), start: call.open, end: call.end };
}

/** What makes `brackets`, which holds `old`, hold `items`. */
export function relist(brackets: Place, old: readonly Span[], items: readonly ListItem[]): Substitution[] {
  const { text } = brackets.file;
  const [first, last] = [old[0], old.at(-1)];
  const whole = { start: brackets.start, end: brackets.end };
  const inOneLine = joined(
    items.map(({ code }) => code),
    ", ",
  );
  // A generator that is the only argument owns the brackets.
  if (!first || !last || items.length === 0 || first.start === brackets.start)
    return [[whole, concat(text[whole.start] ?? "", inOneLine, text[whole.end - 1] ?? "")]];
  if (old.every(({ start }) => startsItsLine(text, start)) && startsItsLine(text, brackets.end - 1))
    return [oneToALine(brackets, old, items, last)];
  const kept = old.filter(({ start }) => items.some(({ from }) => from?.start === start));
  if (kept.length === 0) return [[{ start: first.start, end: last.end }, inOneLine]];
  const isColumn = old.length > 1 && old.slice(1).every(({ start }) => startsItsLine(text, start));
  return [...fillSlots(text, kept, items, isColumn), ...gapsToClose(text, old, kept)];
}

/** The places of the items that stay are filled in the new order. A new item shares its neighbour's. */
function fillSlots(
  text: string,
  slots: readonly Span[],
  items: readonly ListItem[],
  isColumn: boolean,
): Substitution[] {
  const groups: Code[][] = slots.map(() => []);
  let filled = 0;
  for (const { code, from } of items) {
    groups[Math.min(filled, slots.length - 1)]?.push(code);
    if (from) filled++;
  }
  return slots.map(({ start, end }, index) => [
    { start, end },
    joined(groups[index] ?? [], isColumn && startsItsLine(text, start) ? ",\n" : ", "),
  ]);
}

/** Of the separators between two items that stay, the one with a comment or a line break is kept. */
function gapsToClose(text: string, old: readonly Span[], kept: readonly Span[]): Substitution[] {
  const gone: Span[] = [
    { start: old[0]?.start ?? 0, end: kept[0]?.start ?? 0 },
    { start: kept.at(-1)?.end ?? 0, end: old.at(-1)?.end ?? 0 },
  ];
  const gaps = old.slice(1).map(({ start }, index) => ({ start: old[index]?.end ?? start, end: start }));
  for (const [index, item] of kept.slice(1).entries()) {
    const between = { start: kept[index]?.end ?? item.start, end: item.start };
    const choices = gaps.filter((gap) => contains(between, gap));
    const holding = (mark: string) => choices.find(({ start, end }) => text.slice(start, end).includes(mark));
    const gap = holding("#") ?? holding("\n") ?? choices[0] ?? between;
    gone.push({ start: between.start, end: gap.start }, { start: gap.end, end: between.end });
  }
  return gone.filter(({ start, end }) => end > start).map((span) => [span, plain("")]);
}

function oneToALine(brackets: Place, old: readonly Span[], items: readonly ListItem[], last: Span): Substitution {
  const { text } = brackets.file;
  const restOfLine = (offset: number) => text.slice(offset, nextLineStart(text, offset) - 1);
  const hasLastComma = /^\s*,/.test(text.slice(last.end, brackets.end));
  const lines = items.flatMap(({ code, from }, position): (Code | string)[] => {
    const comma = hasLastComma || position < items.length - 1 ? "," : "";
    if (!from) return [concat(code, comma)];
    const previous = old[old.findIndex(({ start }) => start === from.start) - 1]?.end ?? brackets.start;
    const above = text.slice(nextLineStart(text, previous), from.start).match(/#.*/g) ?? [];
    return [...above, concat(code, comma, /\s*#.*/.exec(restOfLine(from.end))?.[0] ?? "")];
  });
  const opened = nextLineStart(text, brackets.start);
  const start = opened + text.slice(opened, brackets.end).search(/\S/);
  return [{ start, end: last.end + restOfLine(last.end).length }, joined(lines, "\n")];
}
