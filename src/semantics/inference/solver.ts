/**
 * Runs inference's recursive questions so that each ends, and remembers the answers.
 *
 * - A question that meets itself starts from "never" and is asked again until its answer stops growing.
 * - Each question from outside has a fixed amount of fuel and of stack. What runs out of either is unknown, and is
 *   worked out again for a later asker who has much more.
 * - A throw, such as a cancellation, leaves nothing half done.
 */
import { NEVER, opened, type Type, typeKey, UNKNOWN, union } from "./values.ts";

const FUEL = 350;
const MORE_FUEL = 2000;
const LEAST_SHARE = 30;
/** The part of the fuel for work that can only add values to a type that is open already. */
export const AFTERTHOUGHT = 0.15;
const DEEPEST = 160;
const MOST_ROUNDS = 4;

export type Table = Map<unknown, Entry>;

export interface Entry {
  readonly table: Table;
  readonly key: unknown;
  /** What there was to work with when it began. */
  readonly fuel: number;
  readonly depth: number;
  readonly run: Run;
  type: Type;
  isRunning: boolean;
  isReentered: boolean;
  /** A bound was hit on the way to it. */
  isCut: boolean;
  /** The outermost running question whose answer so far it has used. */
  restsOn: Entry | undefined;
}

interface Run {
  fuel: number;
  current: Entry | undefined;
  isCut: boolean;
  /** Finished, but resting on a question that is not. */
  readonly provisional: Entry[];
}

let run: Run | undefined;
let depth = 0;

/** Runs `work` as a question of its own, whatever is being worked out around it. One that is cut short may get a second try, with more fuel. */
export function ask<Answer>(work: () => Answer, deservesMore?: () => boolean): Answer {
  const outer = run;
  try {
    const first: Run = { fuel: FUEL, current: undefined, provisional: [], isCut: false };
    run = first;
    const answer = work();
    if (!first.isCut || !deservesMore?.()) return answer;
    run = { ...first, fuel: MORE_FUEL };
    return work();
  } finally {
    run = outer;
  }
}

/** Whether that much fuel is left. If not, the running question counts as cut short. */
export function canAfford(fuel: number): boolean {
  if (!run || run.fuel >= fuel) return true;
  cut(run);
  return false;
}

/** Takes fuel for work that is no question, and tells whether there was enough. */
export function spend(fuel: number): boolean {
  const isEnough = canAfford(fuel);
  if (run && isEnough) run.fuel -= fuel;
  return isEnough;
}

/** Runs `work` with no more than `fuel`, and tells whether that or any other bound cut it short. */
export function within(fuel: number, work: () => Type): { type: Type; isCut: boolean } {
  const asker = run?.current;
  if (!run || !asker) return { type: work(), isCut: false };
  const wasCut = asker.isCut;
  asker.isCut = false;
  const type = sparingly(work, Math.min(1, fuel / Math.max(1, run.fuel)));
  const { isCut } = asker;
  asker.isCut ||= wasCut;
  return { type, isCut };
}

/** Runs `work` with a part of the fuel that is left, so that one costly branch does not starve the others. */
export function sparingly<Answer>(work: () => Answer, share = 0.6): Answer {
  const own = run;
  if (!own) return ask(work);
  const kept = Math.max(0, Math.floor(Math.min(own.fuel * (1 - share), own.fuel - LEAST_SHARE)));
  own.fuel -= kept;
  try {
    return work();
  } finally {
    own.fuel += kept;
  }
}

/** The union of the alternatives, each of which leaves fuel for those after it. */
export function unionOver<Item>(items: readonly Item[], each: (item: Item) => Type): Type {
  const types: Type[] = [];
  for (const [index, item] of items.entries()) {
    const type = index === items.length - 1 ? each(item) : sparingly(() => each(item));
    types.push(type);
    if (!type.isOpen) continue;
    const rest = items.slice(index + 1);
    if (rest.length > 0)
      types.push(sparingly(() => union(rest.map((other) => sparingly(() => each(other)))), AFTERTHOUGHT * 2));
    break;
  }
  return union(types);
}

function cut(own: Run): Type {
  (own.current ?? own).isCut = true;
  return UNKNOWN;
}

function use(own: Run, entry: Entry): Type {
  const { current } = own;
  (current ?? own).isCut ||= entry.isCut;
  if (!current) return entry.type;
  let head: Entry | undefined = entry;
  while (head && !head.isRunning) head = head.restsOn;
  if (head && head.depth < (current.restsOn ?? current).depth) current.restsOn = head;
  return entry.type;
}

/** The answer that `table` has for `key`, worked out by `compute` if need be. */
export function solve(table: Table, key: unknown, compute: () => Type): Type {
  const own = run;
  if (!own) return ask(() => solve(table, key, compute));
  const known = table.get(key);
  if (known) {
    const isUnsettled = known.isRunning || known.restsOn !== undefined;
    if (isUnsettled && known.run !== own) return cut(own);
    if (known.isRunning) known.isReentered = true;
    const couldDoBetter = known.isCut && (own.fuel > known.fuel * 2 || depth < known.depth - DEEPEST / 2);
    if (isUnsettled || !couldDoBetter) return use(own, known);
  }
  if (own.fuel <= 0 || depth >= DEEPEST) return cut(own);
  const entry: Entry = {
    table,
    key,
    fuel: own.fuel--,
    depth,
    run: own,
    type: NEVER,
    isRunning: true,
    isReentered: false,
    isCut: false,
    restsOn: undefined,
  };
  return use(own, work(own, entry, compute));
}

function work(own: Run, entry: Entry, compute: () => Type): Entry {
  const { current, provisional } = own;
  const mark = provisional.length;
  const forgetProvisional = () => {
    for (const each of provisional.splice(mark)) each.table.delete(each.key);
  };
  entry.table.set(entry.key, entry);
  own.current = entry;
  depth++;
  try {
    for (let round = 1; ; round++) {
      const before = entry.type;
      entry.isReentered = false;
      entry.type = union([before, compute()]);
      if (!entry.isReentered || typeKey(before) === typeKey(entry.type)) break;
      forgetProvisional();
      if (round < MOST_ROUNDS && !entry.isCut) continue;
      entry.type = opened(entry.type);
      break;
    }
  } catch (error) {
    forgetProvisional();
    entry.table.delete(entry.key);
    throw error;
  } finally {
    entry.isRunning = false;
    own.current = current;
    depth--;
  }
  if (entry.restsOn) provisional.push(entry);
  else for (const each of provisional.splice(mark)) each.restsOn = undefined;
  return entry;
}
