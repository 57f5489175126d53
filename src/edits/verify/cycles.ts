/** The verifier's check that no module would come to read a name, while it loads, before that name is set. */
import { dirname } from "node:path";
import { Refusal } from "../../protocol/errors.ts";
import { FirstImports, Loader, type LoadFailure } from "../../semantics/loading/loader.ts";
import { importsAtLoad, modulesLoadedBy } from "../../semantics/loading/steps.ts";
import { moduleAt, type PyModule } from "../../semantics/modules/module.ts";
import { moduleName } from "../../semantics/modules/resolution.ts";
import { scopeInside } from "../../semantics/scopes/scope.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import type { Rewrite } from "../rewrite.ts";
import type { Draft } from "./draft.ts";
import type { Conflict } from "./verify.ts";

const WORD = /^[\p{XID_Start}_]\p{XID_Continue}*$/u;

export function cycleConflicts(draft: Draft): Conflict[] {
  return newLoadFailures(draft).map((failure) => ({ kind: "cycle", refusal: refuseLoadFailure(draft, failure) }));
}

/** The failures of loading, in the snapshot after the draft, that did not happen before it. One for each place. */
export function newLoadFailures(draft: Draft): LoadFailure[] {
  const { before, after } = draft;
  const relocates = draft.moves.some(({ path, to }) => dirname(path) !== dirname(to));
  // A rename loads what it did. Among other edits, a swapped word may be the module of an import.
  if (!relocates && [...draft.rewrites.values()].every(swapsWords)) return [];
  const changed = [...draft.rewrites].flatMap(([path, rewrite]) => {
    const isMoved = relocates && rewrite.before?.path !== path;
    const file = path.endsWith(".py") ? after.file(path) : undefined;
    return file ? { file, rewrite, isMoved } : [];
  });
  const oldModule = (module: PyModule): PyModule | undefined => {
    const path = module.sourcePath ?? module.stem;
    const rewrite = draft.rewrites.get(path);
    const old = rewrite ? rewrite.before?.path : path;
    return old !== undefined && before.kind(old) ? moduleAt(before, old) : undefined;
  };
  const [was, is] = [new FirstImports(before), new FirstImports(after)];
  const found = new Map<unknown, LoadFailure>();
  const compare = (entry: PyModule, now: Loader, earlier: (module: PyModule) => Loader): void => {
    const known =
      now.failures.length > 0 ? [entry, ...now.failures.flatMap(({ stack }) => stack.map(({ module }) => module))] : [];
    const old = oldModule(entry);
    const past = (old ? known.slice(0, 1) : [...new Set(known)]).flatMap((each) => {
      const module = oldModule(each);
      return module ? earlier(module).failures : [];
    });
    if (old && past.some(({ isCertain }) => isCertain)) return;
    for (const failure of now.failures)
      if (!past.some(({ name }) => name === failure.name) && !found.has(failure.node)) found.set(failure.node, failure);
  };
  const entries = new Set<PyModule>();
  // Star imports can take a name from its new module at a later point, with no import changed.
  const lost = new Set(changed.flatMap(({ file, rewrite }) => globalsOnlyIn(rewrite.before, file)));
  for (const { file, rewrite, isMoved } of changed) {
    const module = moduleAt(after, file.path);
    const takesOver = globalsOnlyIn(file, rewrite.before).some((name) => lost.has(name));
    if (isMoved || takesOver || changesImports(draft, rewrite, file)) entries.add(module);
    else if (outline(rewrite.before) !== outline(file))
      compare(module, alone(after, module), (old) => alone(before, old));
  }
  const played = new Set<Loader>();
  for (const entry of entries) {
    const loader = is.of(entry);
    if (played.has(loader)) continue;
    played.add(loader);
    for (const module of loader.inCycles) entries.add(module);
    compare(entry, loader, (old) => was.of(old));
  }
  return [...found.values()];
}

function swapsWords({ before, edits }: Rewrite): boolean {
  return (
    before !== undefined &&
    edits.every(({ start, end, text }) => WORD.test(text) && WORD.test(before.text.slice(start, end)))
  );
}

function globalsOnlyIn(file: SourceFile | undefined, other: SourceFile | undefined): string[] {
  const others = other && scopeInside(other.module).variables;
  return file ? [...scopeInside(file.module).variables.keys()].filter((name) => !others?.has(name)) : [];
}

function outline(file: SourceFile | undefined): string {
  return (file?.module.body ?? [])
    .map((each) => (each.kind === "FunctionDef" || each.kind === "ClassDef" ? each.name.id : each.kind))
    .join();
}

/** It imports other modules of the project than it did, or other names from them, or at other points of its body. */
function changesImports(draft: Draft, { before, edits }: Rewrite, file: SourceFile): boolean {
  const summary = (snapshot: Snapshot, each: SourceFile | undefined) =>
    (each ? importsAtLoad(each.module) : [])
      .flatMap((alias) => {
        const stems = modulesLoadedBy(snapshot, alias).flatMap(({ origin, stem }) =>
          origin === "project" ? stem : [],
        );
        return stems.length > 0 ? `${stems} ${alias.name.map(({ id }) => id)}` : [];
      })
      .join();
  const addsInnerImport = edits.some(({ text }) => /(^|\n)[ \t]+(from|import)\b/.test(text));
  return addsInnerImport || summary(draft.before, before) !== summary(draft.after, file);
}

function alone(snapshot: Snapshot, module: PyModule): Loader {
  const loader = new Loader(snapshot, false);
  loader.load(module);
  return loader;
}

export function refuseLoadFailure(draft: Draft, { name, node, owner, stack }: LoadFailure): Refusal {
  const named = (module: PyModule) => moduleName(draft.after, module);
  const cycle = stack.slice(stack.findIndex(({ module }) => module === owner)).map(({ module }) => named(module));
  const location = draft.oldLocationOf(node);
  if (cycle.length < 2)
    return new Refusal(`\`${name}\` would be read before it is set, while ${named(owner)} loads.`, location);
  const [{ module: entry } = { module: owner }] = stack;
  const start = entry === owner ? "" : ` when ${named(entry)} is imported first`;
  return new Refusal(
    `The import cycle ${[...cycle, cycle[0]].join(" → ")} would fail${start}: ${cycle.at(-1)} needs \`${name}\` before ${named(owner)} has loaded.`,
    location,
  );
}
