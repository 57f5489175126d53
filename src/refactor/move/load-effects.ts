/** Compares what programs do while their modules load, before and after a move. */

import { relative } from "node:path";
import type { EditBuilder } from "../../edits/builder.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Draft } from "../../edits/verify/draft.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { effectsIn, type LoadEffect, outsideEffectsIn } from "../../semantics/loading/effects.ts";
import { interfere } from "../../semantics/loading/inputs.ts";
import { loadOrder, statementsRunBy } from "../../semantics/loading/order.ts";
import { importersOf, isProgram } from "../../semantics/loading/programs.ts";
import { parentOf } from "../../semantics/loading/steps.ts";
import { memoized } from "../../semantics/memo.ts";
import { moduleAt, type PyModule } from "../../semantics/modules/module.ts";
import type { Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";

export interface EffectChange {
  /** The file whose loading shows it. */
  readonly file: SourceFile;
  /** `shuffled`: only entries of a registry come in another order, and that order was up to a package's `__init__`. */
  readonly kind: "lost" | "gained" | "reordered" | "shuffled";
  readonly statement: Statement;
}

/** An import inside a function of `file`, which loads `was` before the move and the file at `is` afterwards. */
export interface LateImport {
  readonly file: SourceFile;
  readonly was: PyModule;
  readonly is: string;
}

const MOST_IMPORTERS = 60;

const CONSEQUENCES: Record<EffectChange["kind"], string> = {
  lost: "no longer run",
  gained: "now run too",
  reordered: "run in another order",
  shuffled: "run in another order",
};

export class LoadComparison {
  readonly #oldOf = new Map<Statement, Statement | undefined>();
  readonly #newOf = new Map<Statement, Statement>();
  /** The old statements that land in another module. */
  readonly #moved: Statement[] = [];

  constructor(readonly draft: Draft) {
    for (const [path, rewrite] of draft.rewrites) {
      for (const statement of (path.endsWith(".py") && draft.after.file(path)?.module.body) || []) {
        const { start } = outerSpan(statement);
        const origin = rewrite.originOf({ start, end: start + 1 });
        const [file, offset] =
          origin?.kind === "copy" ? [origin.file, origin.start] : [rewrite.before, rewrite.oldOffset(start)];
        const old = file?.module.body.find((each) => each.kind === statement.kind && outerSpan(each).start === offset);
        this.#oldOf.set(statement, old);
        if (old) this.#newOf.set(old, statement);
        if (old && file !== rewrite.before) this.#moved.push(old);
      }
    }
  }

  /** The changes that importing each edited or moved file would show. */
  changes(late: readonly LateImport[]): EffectChange[] {
    const files = [...this.draft.rewrites.values()].flatMap(({ before }) =>
      before?.path.endsWith(".py") ? before : [],
    );
    const seen = new Set<PyModule>();
    const { before } = this.draft;
    // A file that its package loads anyway shows what the package shows.
    const distinct = files.filter((file) => {
      const entry = loaderOf(before, moduleAt(before, file.path));
      const moved = this.draft.newFile(file);
      const isSame = moved && loaderOf(this.draft.after, moduleAt(this.draft.after, moved.path)).stem === entry.stem;
      return !isSame || (!seen.has(entry) && seen.add(entry));
    });
    return [
      ...distinct.flatMap((file) => this.changeAt(file) ?? []),
      ...late.flatMap((each) => this.changeAt(each.file, each) ?? []),
    ];
  }

  changeAt(file: SourceFile, late?: LateImport): EffectChange | undefined {
    const { before, after } = this.draft;
    const entry = moduleAt(before, file.path);
    const was = statementsRunBy(before, late ? [entry, late.was] : [entry]);
    const paths = [this.draft.newPath(file.path), ...(late ? [late.is] : [])];
    const is = statementsRunBy(
      after,
      paths.map((path) => moduleAt(after, path)),
    ).flatMap((each) => (this.#oldOf.has(each) ? (this.#oldOf.get(each) ?? []) : each));
    const [wasRun, isRun] = [new Set(was), new Set(is)];
    const acts = (statement: Statement) => this.#effectsOf(statement).length > 0;
    const lost = was.find((each) => !isRun.has(each) && acts(each));
    if (lost) return { file, kind: "lost", statement: lost };
    const gained = is.find((each) => !wasRun.has(each) && acts(each));
    if (gained) return { file, kind: "gained", statement: gained };
    const crossed = this.#crossed(was, is);
    if (crossed) return { file, kind: "reordered", statement: crossed };
    const [old, now] = [was.filter((each) => isRun.has(each)), is.filter((each) => wasRun.has(each))];
    const differs = (each: Statement, index: number) => each !== now[index];
    const [from, to] = [old.findIndex(differs), old.findLastIndex(differs) + 1];
    const firstOutOfOrder = (counts: (statement: Statement) => boolean) => {
      const others = now.slice(from, to).filter(counts);
      return old
        .slice(from, to)
        .filter(counts)
        .find((each, index) => each !== others[index]);
    };
    if (from < 0) return undefined;
    const ordered = firstOutOfOrder((each) => this.#effectsOf(each).some(({ kind }) => kind !== "keyed"));
    const statement = ordered ?? firstOutOfOrder(acts);
    const isPackaged = statement && loaderOf(before, moduleAt(before, fileOf(statement).path)).isPackage;
    return statement && { file, kind: !ordered && isPackaged ? "shuffled" : "reordered", statement };
  }

  /** A statement that a moved one would pass, though one of them changes what the other reads. */
  #crossed(was: readonly Statement[], is: readonly Statement[]): Statement | undefined {
    const { before } = this.draft;
    for (const moved of this.#moved.filter((each) => is.includes(each))) {
      const past = was.includes(moved) ? was : statementsRunBy(before, [moduleAt(before, fileOf(moved).path)]);
      const [old, now] = [new Set(past.slice(0, past.indexOf(moved))), new Set(is.slice(0, is.indexOf(moved)))];
      const passed = [...new Set([...old, ...now])].filter((each) => old.has(each) !== now.has(each));
      const crossed = passed.find((each) => interfere(before, moved, each));
      if (crossed) return effectsIn(before, crossed).length > 0 ? crossed : moved;
    }
    return undefined;
  }

  #effectsOf(statement: Statement): readonly LoadEffect[] {
    const now = this.#newOf.get(statement);
    return [...outsideEffectsIn(this.draft.before, statement), ...(now ? outsideEffectsIn(this.draft.after, now) : [])];
  }

  /** Refuses if a program of the project would show one of the changes. Otherwise only outside code could: it warns. */
  judge(edits: EditBuilder, changes: readonly EffectChange[]): Refusal | undefined {
    const { before } = this.draft;
    const serious = changes.filter(({ kind }) => kind !== "shuffled");
    const files = new Set(serious.map(({ file }) => file));
    for (const file of files) {
      const own = serious.find((change) => change.file === file);
      const shown = isProgram(before, file) ? (own ?? this.changeAt(file)) : undefined;
      if (shown && shown.kind !== "shuffled") return refuse(this.#describe(shown), shown.statement);
      if (files.size < MOST_IMPORTERS) for (const importer of importersOf(before, file)) files.add(importer);
    }
    const [first] = [...serious, ...changes];
    if (first) edits.warn(this.#describe(first), first.statement);
    return undefined;
  }

  #describe({ file, kind, statement }: EffectChange): string {
    const code =
      "name" in statement && statement.name.kind === "Identifier"
        ? `The definition of ${quote(statement.name)}`
        : quote(statement);
    const [effect] = this.#effectsOf(statement);
    const isElsewhere =
      effect && (statement.kind !== "Expr" || effect.node !== statement.value) && effect.node.kind !== "ClassDef";
    return `${code} has an effect${isElsewhere ? ` (${quote(effect.node)})` : ""}, and would ${CONSEQUENCES[kind]} when ${relative(this.draft.before.root, file.path)} is loaded.`;
  }
}

const loadedBy = memoized((snapshot, module: PyModule) => new Set(loadOrder(snapshot, module).modules));

/** The outermost package whose loading loads the module, or else the module itself. */
function loaderOf(snapshot: Snapshot, module: PyModule): PyModule {
  let loader = module;
  for (let each = parentOf(snapshot, module); each; each = parentOf(snapshot, each))
    if (loadedBy(snapshot, each).has(module)) loader = each;
  return loader;
}
