/** Whether each argument can be written where the body reads it, or needs a variable. */

import { argumentValue } from "../../semantics/calls/arguments.ts";
import { droppedTooSoon } from "../../semantics/effects/lifetimes.ts";
import { obstacleToSinking, obstacleToSwapping } from "../../semantics/effects/moving.ts";
import { isLasting } from "../../semantics/effects/order.ts";
import { routeFrom } from "../../semantics/effects/routes.ts";
import { closureUses, isBoundElsewhere } from "../../semantics/flow/closures.ts";
import { scopeOf } from "../../semantics/scopes/scope.ts";
import { variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { Expression, Keyword } from "../../syntax/ast.ts";
import { contains, isComprehension, walk } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { isStarred } from "../signature/layout.ts";
import type { Callee, Shorthand } from "./callee.ts";
import { type Input, isSuperCall, spliceAt } from "./inputs.ts";
import { isWarnedOf } from "./literals.ts";

/** It takes the place of each read; is put in a variable first; or is put in one by `:=` at its first read. */
export type Handling = "substituted" | "stored" | "named";

export class InputPlanner {
  constructor(
    readonly snapshot: Snapshot,
    readonly callee: Callee,
    /** The locals that are written out too, where the body must become one expression. */
    readonly shorthands: readonly Shorthand[] = [],
  ) {}

  /** Whether the shorthands can be written at their reads. */
  get canFold(): boolean {
    return this.shorthands.every(({ variable, value }) => {
      const reads = this.callee.readsOf(variable);
      return (
        [reads, this.#finalPlaces(reads)].every((places) => !obstacleToSinking(this.snapshot, value, places)) &&
        !droppedTooSoon(this.snapshot, value, reads)
      );
    });
  }

  /** `fallback` is what happens to an argument that can't be substituted. */
  plan(inputs: readonly Input[], fallback: "stored" | "named"): Map<Input, Handling> {
    const handling = new Map<Input, Handling>();
    const places = new Map<Input, readonly Expression[]>();
    for (const input of inputs.toReversed()) {
      const keepsOrder = (own: readonly Expression[]) =>
        [...handling].every(([later, how]) => {
          const overtakes = how === "stored" ? own.length > 0 : this.#mayPrecede(places.get(later) ?? [], own);
          return (
            !overtakes ||
            input.given.every((one) => later.given.every((other) => !obstacleToSwapping(this.snapshot, one, other)))
          );
        });
      const fits = (own: readonly Expression[]) => this.#canSink(input, own) && keepsOrder(this.#finalPlaces(own));
      const first = this.firstRead(input);
      const isWorthAName =
        fallback === "stored" && ((input.reads.length > 1 && input.given.some(isElaborate)) || drawsWarning(input));
      let how: Handling = !isWorthAName && fits(input.reads) ? "substituted" : "stored";
      if (how === "stored" && fallback === "named" && first && fits([first])) how = "named";
      handling.set(input, how);
      places.set(input, this.#finalPlaces(how === "named" && first ? [first] : input.reads));
    }
    return handling;
  }

  /** The read that always runs, and before all the others. */
  firstRead({ reads, variable, parameter }: Input): Expression | undefined {
    if (
      !variable ||
      closureUses(variable).length > 0 ||
      this.shorthands.length > 0 ||
      (parameter && isStarred(parameter))
    )
      return undefined;
    return reads.find((read) => {
      const { before, barriers } = routeFrom(this.callee.start, read);
      return (
        read.kind === "Name" &&
        barriers.length === 0 &&
        !reads.some((other) => before.some((node) => contains(node, other)))
      );
    });
  }

  /** A read inside a shorthand's value ends up at each read of that shorthand. */
  #finalPlaces(reads: readonly Expression[]): Expression[] {
    return reads.flatMap((read) => {
      const holder = this.shorthands.find(({ value }) => contains(value, read));
      return holder ? this.#finalPlaces(this.callee.readsOf(holder.variable)) : read;
    });
  }

  #mayPrecede(ones: readonly Expression[], others: readonly Expression[]): boolean {
    return others.some((other) => {
      const { before, barriers } = routeFrom(this.callee.start, other);
      const isLate = barriers.some(({ kind }) => kind === "deferred");
      return ones.some((one) => isLate || one === other || before.some((node) => contains(node, one)));
    });
  }

  #canSink({ parameter, variable, given }: Input, reads: readonly Expression[]): boolean {
    if (variable && variable.bindings.length > 1) return false;
    const values = given.map((each) => (each.kind === "Keyword" && !each.name ? each.value : argumentValue(each)));
    if (reads.length > 0 && values.some((value) => droppedTooSoon(this.snapshot, value, reads))) return false;
    const isCaptured = variable !== undefined && closureUses(variable).length > 0;
    if (isCaptured && !values.every((value) => isLasting(value) || isSuperCall(value))) return false;
    const isSpliced = parameter && reads.every((read) => spliceAt(read, parameter));
    const isOnce =
      reads.length <= 1 &&
      reads.every((read) => routeFrom(this.callee.start, read).barriers.every(({ kind }) => kind !== "repeated"));
    // A dict that is written twice would be two, and a `**mapping` is copied when the call is made.
    if (parameter?.mode === "double_star" && !isSpliced && (!isOnce || isCaptured)) return false;
    if (
      reads.some(
        ({ parent }) =>
          /^Match(Value|Class|Mapping)$/.test(parent.kind) ||
          (parent.kind === "Attribute" && parent.parent.kind === "MatchValue"),
      ) &&
      !values.every(({ kind }) => kind === "Name")
    )
      return false;
    const names = values.flatMap(variableTokensIn);
    const isHidden = (read: Expression) =>
      names.some(({ id }) => {
        const scope = scopeOf(read).lookup(id)?.scope;
        return (
          scope !== undefined &&
          scope !== this.callee.scope &&
          scope.kind !== "comprehension" &&
          contains(this.callee.fn, scope.node) &&
          scope.kind !== "module"
        );
      });
    if (reads.some(isHidden)) return false;
    return given.every((argument, index) => {
      const value = values[index];
      if (!value || value.kind === "Constant" || isSuperCall(value)) return true;
      const own = value.kind === "Name" ? variableOf(value) : undefined;
      const isUnpacked = argument.kind === "Keyword" && !argument.name;
      if (
        value.kind === "Name" &&
        !isUnpacked &&
        (!own || (own.scope.kind !== "module" && !isBoundElsewhere(own) && own.scope === scopeOf(value)))
      )
        return true;
      return [reads, this.#finalPlaces(reads)].every((places) => {
        const crossed = isUnpacked ? places.flatMap((place) => routeFrom(this.callee.start, place).before) : [];
        return (
          !obstacleToSinking(this.snapshot, value, places, this.callee.start) &&
          !crossed.some((node) => obstacleToSwapping(this.snapshot, argument, node))
        );
      });
    });
  }
}

/** A person would not write it twice. */
function isElaborate(argument: Expression | Keyword): boolean {
  const value = argumentValue(argument);
  let hasCall = false;
  walk(value, (node) => {
    hasCall ||= (node.kind === "Call" && !isSuperCall(node)) || isComprehension(node);
  });
  return hasCall || (value.kind !== "Name" && value.end - value.start > 40);
}

function drawsWarning({ given: [argument], parameter, reads }: Input): boolean {
  const value = argument ? argumentValue(argument) : parameter?.default;
  return value !== undefined && !(parameter && isStarred(parameter)) && reads.some((read) => isWarnedOf(value, read));
}
