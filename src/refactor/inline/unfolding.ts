/**
 * Rewrites the code around a call that runs only sometimes, or many times, as statements. The call then has a
 * statement of its own, above which a body can go.
 */

import { EditBuilder } from "../../edits/builder.ts";
import { block, type Code, concat, nameFor } from "../../edits/code.ts";
import { copy, type Substitution } from "../../edits/copy.ts";
import { python } from "../../edits/template.ts";
import { obstacleToSwapping } from "../../semantics/effects/moving.ts";
import { loopAround } from "../../semantics/effects/order.ts";
import { closureUses, isUsedUpAtOnce } from "../../semantics/flow/closures.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { scopeInside, scopeOf } from "../../semantics/scopes/scope.ts";
import { tokensOf, variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { BoolOp, Expression, IfExp, Node } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import {
  ancestors,
  children,
  contains,
  enclosing,
  isComprehension,
  isExpression,
  statementOf,
} from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { LocalNames } from "../call-sites/local-names.ts";
import {
  barrierAround,
  canSplitUpdate,
  isInClassBody,
  operandsBefore,
  splitUpdate,
  valuesToStore,
} from "../call-sites/run-ahead.ts";
import { unfold } from "../call-sites/unfolding.ts";
import { commentsIn, writeCommentsAbove } from "./comments.ts";
import type { Step } from "./inlining.ts";

/** These read all of a generator at once, so a list does as well. */
const READS_ALL = /^(list|tuple|set|frozenset|sorted|join|sum|min|max|dict)$/;

function preparation(claims: Node, take: () => unknown): Step {
  return { claims, isExclusive: true, finishes: false, take: () => void take() };
}

export function unfolding(edits: EditBuilder, call: Expression, names: LocalNames): Step | undefined {
  const statement = statementOf(call);
  if (!statement || isInClassBody(call)) return undefined;
  if (unfold(new EditBuilder(edits.snapshot), statement, call))
    return preparation(statement, () => unfold(edits, statement, call));
  const around = [...ancestors(call)].filter(isExpression).filter((each) => contains(statement, each));
  const holder = around.find((each) => !barrierAround(each));
  if (!holder) return undefined;
  const stored = valuesToStore(edits.snapshot, operandsBefore(holder), [holder]);
  const write = statementsFor(edits.snapshot, holder, call, names);
  if (!Array.isArray(stored) || !write) return undefined;
  return preparation(holder, () => {
    for (const value of stored) {
      const variable = names.temporaryFor(value);
      edits.insertBefore(statement, python`${variable} = ${value}`);
      edits.replace(value, nameFor(variable));
    }
    const parts = children(holder).flatMap((part) => (isExpression(part) ? part : children(part)));
    writeCommentsAbove(edits, statement, commentsIn(fileOf(holder), holder, parts));
    const [target, ...others] = statement.kind === "Assign" && statement.value === holder ? statement.targets : [];
    const own = target?.kind === "Name" && others.length === 0 ? variableOf(target) : undefined;
    const isFree =
      own?.bindings.length === 1 &&
      closureUses(own).length === 0 &&
      !enclosing(statement, "Try") &&
      !variableTokensIn(holder).some(({ id }) => id === own.name);
    if (own && isFree) return edits.replace(statement, write(nameFor(own)));
    const result = nameFor(names.temporary(isComprehension(holder) ? "items" : "value"));
    edits.insertBefore(statement, write(result));
    edits.replace(holder, result);
  });
}

/** `box.size += f()` reads `box.size` before the call. */
export function unfoldingOfUpdate(edits: EditBuilder, call: Expression, names: LocalNames): Step | undefined {
  const statement = statementOf(call);
  if (statement?.kind !== "AugAssign" || !contains(statement.value, call)) return undefined;
  const { snapshot } = edits;
  const { target } = statement;
  const own = target.kind === "Name" ? variableOf(target) : undefined;
  const isOwnLocal = own !== undefined && closureUses(own).length === 0 && own.scope === scopeOf(target);
  if (isOwnLocal || !obstacleToSwapping(snapshot, call, target) || !canSplitUpdate(snapshot, statement))
    return undefined;
  return preparation(statement, () => splitUpdate(edits, statement, names));
}

function ifHeader(test: Code): Code {
  return concat("if ", python`${test}`, ":");
}

function choiceOf({ test, body, orelse }: IfExp, branch: (value: Expression) => Code): Code {
  return concat(block(ifHeader(copy(test)), branch(body)), "\n", block("else:", branch(orelse)));
}

/** The operands before the one that holds `call`, and the others. */
function splitAt({ values }: BoolOp, call: Node): [Code, Code] {
  const index = Math.max(
    1,
    values.findIndex((each) => contains(each, call)),
  );
  const range = (part: readonly Expression[]) =>
    copy({ file: fileOf(call), start: outerSpan(part[0] ?? call).start, end: outerSpan(part.at(-1) ?? call).end });
  return [range(values.slice(0, index)), range(values.slice(index))];
}

/** Writes the statements that leave the value of `holder` in a variable. */
function statementsFor(
  snapshot: Snapshot,
  holder: Expression,
  call: Node,
  names: LocalNames,
): ((result: Code) => Code) | undefined {
  if (holder.kind === "IfExp") return (result) => choiceOf(holder, (value) => python`${result} = ${value}`);
  if (holder.kind === "BoolOp") {
    const [before, from] = splitAt(holder, call);
    const not = holder.op === "or" ? "not " : "";
    return (result) =>
      concat(python`${result} = ${before}\n`, block(concat(`if ${not}`, result, ":"), python`${result} = ${from}`));
  }
  if (!isComprehension(holder)) return undefined;
  if (
    holder.kind === "GeneratorExp" &&
    !(isUsedUpAtOnce(holder) && holder.parent.kind === "Call" && READS_ALL.test(lastName(holder.parent.func) ?? ""))
  )
    return undefined;
  // An assignment works out its value before its key.
  if (holder.kind === "DictComp" && obstacleToSwapping(snapshot, holder.key, holder.value)) return undefined;
  const variables = [...scopeInside(holder).variables.values()];
  if (loopAround(holder) && variables.some((each) => closureUses(each).length > 0)) return undefined;
  return (result) => {
    const inside = new Set(variableTokensIn(holder).map(({ id }) => id));
    const outside = new LocalNames(names.edits, holder, names.reserved);
    const renames = variables.flatMap((variable) => {
      const name = outside.forCopy(
        variable,
        variable.name,
        new Set([result.text, ...[...inside].filter((each) => each !== variable.name)]),
        { isLasting: true },
      );
      return tokensOf(variable).map((token): Substitution => [token, name]);
    });
    const part = (node: Expression) => copy(node, renames);
    let body =
      holder.kind === "DictComp"
        ? python`${result}[${part(holder.key)}] = ${part(holder.value)}`
        : python`${result}.${holder.kind === "SetComp" ? "add" : "append"}(${part(holder.elt)})`;
    for (const { isAsync, target, iter, ifs } of holder.generators.toReversed()) {
      for (const test of ifs.toReversed()) body = block(ifHeader(part(test)), body);
      body = block(concat(isAsync ? "async for " : "for ", part(target), " in ", python`${part(iter)}`, ":"), body);
    }
    const empty = holder.kind === "DictComp" ? "{}" : holder.kind === "SetComp" ? "set()" : "[]";
    return concat(result, ` = ${empty}\n`, body);
  };
}
