/** Every call whose arguments end up in the parameters of one function, or of those that share its signature. */

import type { EditBuilder } from "../../edits/builder.ts";
import { type Place, quote } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { callTargets } from "../../semantics/calls/targets.ts";
import { isTypeConstructor } from "../../semantics/effects/safety.ts";
import { functionsOf, type Occurrence, type References } from "../../semantics/references/search.ts";
import { symbolOf } from "../../semantics/references/symbol.ts";
import { isInAnnotation, lastName } from "../../semantics/scopes/annotations.ts";
import { owningClass, variableOf } from "../../semantics/scopes/variables.ts";
import type { Attribute, Call, Expression, FunctionDef, Name, Node } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { isDunder } from "../../syntax/names.ts";
import { callOf, expressionOf } from "../../syntax/uses.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { forwarderOf } from "./forwarders.ts";
import { constructorUses, implicitCalls } from "./implicit-calls.ts";
import { definingParts, exportEntryAt, filledByPython, findUses, relayOf, type SearchValues } from "./uses.ts";

export interface Caller {
  /** For `assertRaises(Error, f, 1)`, a view of that call which has only the arguments meant for `f`. */
  readonly call: Call;
  /** The call as it is in the file. */
  readonly written: Call;
  /** The function whose parameters its arguments are matched with. */
  readonly fn: FunctionDef;
  readonly skipped: number;
  /** Its arguments pass through another function's `*args, **kwargs`. */
  readonly isForwarded: boolean;
}

/** A place where the function is used as a value. */
export interface Handing extends Pick<Caller, "fn" | "skipped"> {
  readonly use: Expression;
}

export interface Callers {
  /** The function with its overloads, stubs, overrides and implicit interfaces. */
  readonly family: readonly FunctionDef[];
  readonly references: References;
  readonly calls: readonly Caller[];
  readonly handings: readonly Handing[];
  /** The places from which it may be called out of sight. */
  readonly escapes: readonly (Node | Place)[];
}

export function isConstructorOfClass(fn: FunctionDef): boolean {
  return /^__(init|new)__$/.test(fn.name.id) && owningClass(fn) !== undefined;
}

export function findCallers(edits: EditBuilder, fn: FunctionDef, values: SearchValues): Callers | Refusal {
  const search = new CallerSearch(edits, values);
  const found = search.collect(fn);
  if (found instanceof Refusal) return found;
  return { ...found, calls: [...search.calls.values()], handings: search.handings, escapes: search.escapes };
}

/** It is only looked at there, and not handed to code that might call it. */
function isNeverCalled(snapshot: Snapshot, use: Expression): boolean {
  const whole = use.parent.kind === "Tuple" ? use.parent : use;
  const { parent } = whole;
  if (parent.kind === "Subscript")
    return isTypeConstructor(snapshot, parent.value) || parent.parent.kind === "ClassDef";
  if (parent.kind === "BinOp") return parent.op === "|";
  if (parent.kind === "Keyword") return parent.parent.kind === "Call" && lastName(parent.parent.func) === "TypeVar";
  if (parent.kind === "Attribute") return !/^__(call|func|wrapped|get)__$/.test(parent.attr.id);
  if (parent.kind === "Call")
    return (
      parent.func !== use &&
      /^(isinstance|issubclass|super|callable|cast|print|repr|hasattr|raises|assertRaises\w*|assertIs\w*)$/.test(
        lastName(parent.func) ?? "",
      ) &&
      (!/aises/.test(lastName(parent.func) ?? "") || parent.args[0] === whole)
    );
  return /^(Compare|ClassDef|ExceptHandler|MatchClass|If|Expr|Delete)$/.test(parent.kind) || isInAnnotation(use);
}

class CallerSearch {
  readonly calls = new Map<Call, Caller>();
  readonly escapes: (Node | Place)[] = [];
  readonly handings: Handing[] = [];
  readonly #seen = new Set<Node>();

  constructor(
    readonly edits: EditBuilder,
    readonly values: SearchValues,
  ) {}

  /** With `onwardTo`, `fn` only hands its arguments on to that function. */
  collect(fn: FunctionDef, onwardTo?: FunctionDef): Pick<Callers, "family" | "references"> | Refusal {
    const { snapshot } = this.edits;
    const [isBuilt, isForwarded] = [isConstructorOfClass(fn), onwardTo !== undefined];
    // Each constructor has its own callers, and a subclass's need not take what its base's does.
    const found = isBuilt ? constructorUses(this.edits, fn, this.values) : findUses(this.edits, fn.name, this.values);
    if (found instanceof Refusal) return found;
    const family = functionsOf(found.references.parts).filter((each) => snapshot.isProject(fileOf(each).path));
    for (const each of family) this.#seen.add(each);
    const add = (call: Call, guess?: number): Refusal | undefined => {
      const target = callTargets(snapshot, call).targets.find((each) => family.some((own) => own === each.function));
      const skipped = target?.skipped ?? guess;
      if (skipped === undefined) return undefined;
      const reached = target?.function.kind === "FunctionDef" ? target.function : fn;
      return this.#add({ call, written: call, skipped, fn: onwardTo ?? reached, isForwarded });
    };
    const refusal = this.#visit(found.occurrences, (callee, named) => {
      const call = callOf(callee);
      if (call) return add(call, isBuilt ? undefined : filledByPython(snapshot, fn, named));
      const own = functionsOf(definingParts(snapshot, symbolOf(snapshot, named.kind === "Name" ? named : named.attr)));
      const reached = {
        fn: onwardTo ?? own.find((each) => family.includes(each)) ?? fn,
        skipped: isBuilt ? 1 : filledByPython(snapshot, fn, named),
      };
      const relay = relayOf(callee);
      if (relay) return this.#add({ ...reached, ...relay, isForwarded });
      this.handings.push({ ...reached, use: callee });
      return undefined;
    });
    if (refusal) return refusal;
    if (isBuilt || fn.name.id === "__call__") {
      const { calls, shared } = implicitCalls(this.edits, fn, this.values);
      if (!isForwarded) this.escapes.push(...shared);
      for (const call of calls) {
        const obstacle = add(call);
        if (obstacle) return obstacle;
      }
    }
    return { family, references: found.references };
  }

  #add(caller: Caller): Refusal | undefined {
    const forwarder = forwarderOf(caller.call, caller.skipped);
    if (forwarder?.kind !== "FunctionDef") this.calls.set(caller.written, caller);
    else if (!this.#seen.has(forwarder)) {
      const found = this.collect(forwarder, caller.fn);
      if (found instanceof Refusal) return found;
    }
    return undefined;
  }

  /** `onCall` gets each callee, and the expression that first named the function, which differs behind `g = f`. */
  #visit(
    occurrences: readonly Occurrence[],
    onCall: (callee: Expression, named: Name | Attribute) => Refusal | undefined,
    behind?: Name | Attribute,
  ): Refusal | undefined {
    for (const occurrence of occurrences) {
      const use = expressionOf(occurrence.token);
      if (!occurrence.token && !exportEntryAt(occurrence)) this.#noteString(occurrence);
      if (use?.context === "store" && !behind) this.edits.warn(`${quote(use)} is set to something else here.`, use);
      if (use?.context !== "load") continue;
      // `Box[int]` is called, and derived from, as `Box` is.
      const value = use.parent.kind === "Subscript" && use.parent.value === use ? use.parent : use;
      if (isNeverCalled(this.edits.snapshot, value)) continue;
      const [alias, ...others] = value.parent.kind === "Assign" ? value.parent.targets : [];
      let refusal: Refusal | undefined;
      if (alias?.kind !== "Name" || others.length > 0 || variableOf(alias)?.bindings.length !== 1)
        refusal = onCall(value, behind ?? use);
      else if (isDunder(alias.id)) this.escapes.push(use);
      else if (!this.#seen.has(alias)) {
        this.#seen.add(alias);
        const found = findUses(this.edits, alias, this.values);
        refusal = found instanceof Refusal ? found : this.#visit(found.occurrences, onCall, behind ?? use);
      }
      if (refusal) return refusal;
    }
    return undefined;
  }

  #noteString(place: Occurrence): void {
    const call = enclosing(nodeAt(place.file.module, place.start), "Call");
    if (/^(getattr|methodcaller|attrgetter)$/.test(lastName(call?.func) ?? "")) this.escapes.push(call ?? place);
    else if (lastName(call?.func) !== "hasattr") this.edits.warn(`${quote(place)} is looked up by this string.`, place);
  }
}
