/** Which of the places that a name can be imported from is best. */
import type { Candidate } from "../../protocol/assist-autoimport.ts";
import { relativePath } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { isPrivateModule, topOf } from "./summary.ts";

export interface Found extends Omit<Candidate, "statement"> {
  readonly exposure: number;
  readonly isAlias?: boolean;
  /** How many of the project's modules import it from there. */
  uses: number;
}

const ORIGINS = ["project", "standard", "library"];
/** Where several of these have a name, the first is most often meant. All come before the other standard modules. */
const FAVOURED = `collections dataclasses pathlib typing functools itertools contextlib enum abc json os.path os math re
  time datetime decimal copy io sys random subprocess threading logging unittest.mock unittest operator`.split(/\s+/);
const TEST_PATH = /(^|\/)(tests?\/|test_[^/]*$|[^/]*_test\.pyi?$|conftest\.py$)/;

/** `text` is what was asked for, and `importer` the file that would import it. */
export function bestFirst(snapshot: Snapshot, found: readonly Found[], text: string, importer?: string): Found[] {
  const isForTest = TEST_PATH.test(relativePath(snapshot.root, importer ?? snapshot.root));
  return found
    .map((each) => ({ each, rank: rankOf(each, text, !isForTest && isInTests(snapshot, each)) }))
    .sort((a, b) => compareRanks(a.rank, b.rank))
    .map(({ each }) => each);
}

function isInTests(snapshot: Snapshot, { origin, location }: Found): boolean {
  return origin === "project" && TEST_PATH.test(relativePath(snapshot.root, location?.path ?? ""));
}

type Rank = readonly (number | string)[];

function rankOf(found: Found, text: string, isOutOfPlace: boolean): Rank {
  const { name, module, origin } = found;
  const favour = origin === "standard" && FAVOURED.includes(module) ? FAVOURED.indexOf(module) : FAVOURED.length;
  const isTopModule = found.kind === "module" && name === module;
  return [
    Number(name !== text),
    -found.uses,
    Number(isOutOfPlace),
    Number(origin !== "project" && (found.exposure === 0 || isPrivateModule(module))),
    ORIGINS.indexOf(origin),
    Number(name.startsWith("_")),
    name.length,
    name,
    Number(found.exposure === 0 || isPrivateModule(module)),
    isTopModule ? -1 : favour,
    module.split(".").length,
    module,
  ];
}

function compareRanks(a: Rank, b: Rank): number {
  for (const [index, mine] of a.entries()) {
    const theirs = b[index] ?? mine;
    if (mine !== theirs) return mine < theirs ? -1 : 1;
  }
  return 0;
}

/** Drops a library's private path to something that a better path leads to, or with `bestOnly` every later path. */
export function withoutBackDoors(ranked: readonly Found[], bestOnly: boolean): Found[] {
  const seen = new Set<string>();
  return ranked.filter(({ name, module, kind, origin, location, exposure, uses }) => {
    const key = [name, kind, location?.path ?? topOf(module)].join(" ");
    const isRepeat = seen.has(key);
    seen.add(key);
    const isPrivate = origin !== "project" && uses === 0 && (exposure === 0 || isPrivateModule(module));
    return bestOnly ? !isRepeat && !isPrivate : !(isRepeat && isPrivate);
  });
}
