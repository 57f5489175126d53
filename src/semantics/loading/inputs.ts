/** The state that a top-level statement reads as it runs, so that what changes that state must stay on its side of it. */
import type { FunctionDef, Module, Statement } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { memoized } from "../memo.ts";
import type { Variable } from "../scopes/scope.ts";
import { effectsIn, stateNamedBy } from "./effects.ts";
import { functionsRunBy, walkRunning } from "./steps.ts";
import { chainFrom } from "./submodules.ts";

function survey(snapshot: Snapshot, owner: Module | FunctionDef, statements: readonly Statement[]) {
  const reads = new Set<Variable>();
  const calls = new Set<FunctionDef>();
  walkRunning(owner, statements, (node) => {
    const callee = node.kind === "Call" ? node.func : node.kind === "Decorator" ? node.value : undefined;
    for (const called of callee ? functionsRunBy(snapshot, callee) : []) calls.add(called);
    const whole = node.kind === "Name" && node.context === "load" ? chainFrom(node).at(-1) : undefined;
    // An alias, or a default, holds the object itself and so sees later changes either way.
    const isHeld = whole === node && /^(Assign|AnnAssign|Parameter)$/.test(node.parent.kind);
    for (const variable of whole ? stateNamedBy(snapshot, whole) : [])
      if (!isHeld || variable.bindings.length > 1) reads.add(variable);
  });
  return { reads, calls };
}

const surveyOf = memoized((snapshot, called: FunctionDef) => survey(snapshot, called, called.body));

const inputsOf = memoized((snapshot, statement: Statement): ReadonlySet<Variable> => {
  const { reads, calls } = survey(snapshot, fileOf(statement).module, [statement]);
  for (const called of calls) {
    const inner = surveyOf(snapshot, called);
    for (const variable of inner.reads) reads.add(variable);
    for (const next of inner.calls) calls.add(next);
  }
  return reads;
});

/** One of the two changes a global's value or contents, and the other would show that. */
export function interfere(snapshot: Snapshot, one: Statement, other: Statement): boolean {
  const feeds = (writer: Statement, reader: Statement) =>
    effectsIn(snapshot, writer).some(({ state = [], kind }) =>
      state.some((variable) => {
        const alsoWrites = effectsIn(snapshot, reader).some((effect) => effect.state?.includes(variable));
        return (!alsoWrites || kind !== "keyed") && inputsOf(snapshot, reader).has(variable);
      }),
    );
  return feeds(one, other) || feeds(other, one);
}
