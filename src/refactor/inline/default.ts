import { EditBuilder } from "../../edits/builder.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { bindArguments } from "../../semantics/calls/arguments.ts";
import { equalTrees } from "../../semantics/matching/match.ts";
import type { Expression, FunctionDef, Parameter } from "../../syntax/ast.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { findCallers, isConstructorOfClass } from "../call-sites/callers.ts";
import { refuseLateDefault } from "../call-sites/relocation.ts";
import { passingFor } from "../signature/arguments.ts";
import { CallWriter } from "../signature/call-writer.ts";
import { opaqueDecoratorOf } from "../signature/decorators.ts";
import { slotFor } from "../signature/layout.ts";
import { functionsRunBy } from "./dispatch.ts";
import type { InlineValues } from "./target.ts";
/** Writes a parameter's default into each call that leaves it out. */
export function inlineDefault(snapshot: Snapshot, parameter: Parameter, values: InlineValues): ChangeSet | Refusal {
  const fn = parameter.parent.parent;
  if (fn?.kind !== "FunctionDef") throw new Error("Only a `def` has calls to find.");
  const { id } = parameter.name;
  const decorator = opaqueDecoratorOf(snapshot, fn);
  if (decorator)
    return refuse(
      `${quote(decorator)} may pass \`${id}\` itself, or treat it differently when it is given.`,
      decorator,
    );
  const edits = new EditBuilder(snapshot);
  const callers = refuseLateDefault(snapshot, parameter) ?? findCallers(edits, fn, values);
  if (callers instanceof Refusal) return callers;
  const imports = new ImportWriter(edits);
  const writer = new CallWriter(imports, fileOf(fn));
  const slots = fn.params.items.map((each) =>
    each === parameter ? { ...slotFor(each), default: undefined } : slotFor(each),
  );
  let count = 0;
  for (const caller of callers.calls.toSorted((a, b) => a.call.end - b.call.end)) {
    const { call, skipped } = caller;
    const bound = bindArguments(fn.params, call, skipped);
    if (bound.isMismatch || bound.given.has(parameter)) continue;
    const reached: FunctionDef[] = isConstructorOfClass(fn)
      ? [caller.fn]
      : functionsRunBy(snapshot, call.func, callers.references);
    const defaults = reached.map(({ params }) => params.items.find(({ name }) => name.id === id)?.default);
    const isOwn = (value: Expression | undefined, index: number) =>
      reached[index] === fn ||
      (value?.kind === "Constant" && parameter.default && equalTrees(value, parameter.default));
    if (!reached.includes(fn) && reached.length > 0 && !defaults.every(isOwn)) continue;
    if (bound.unknown.has(parameter) || !defaults.every(isOwn)) {
      const why = bound.unknown.has(parameter) ? `pass \`${id}\` already` : "run an override with another default";
      edits.warn(`${quote(caller.written)} may ${why}. It is left as it is.`, caller.written);
      continue;
    }
    const passing = passingFor(snapshot, caller, { fn, slots }, () => undefined, {
      mayName: () => true,
      mayPlace: () => callers.family.length === 1,
    });
    const refusal = passing instanceof Refusal ? passing : writer.write(caller, passing);
    if (refusal) return refusal;
    count++;
  }
  if (count === 0) return refuse(`No call of \`${fn.name.id}\` surely leaves \`${id}\` out.`, parameter);
  writer.flush();
  imports.flush();
  return edits.finish(`Inline the default of ${id}`);
}
