/** Puts a function's body in the place of one call. */

import type { EditBuilder } from "../../edits/builder.ts";
import { type Code, nameFor, plain } from "../../edits/code.ts";
import { copy, placeOfStatements } from "../../edits/copy.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { lineMates } from "../../edits/layout.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import { Refusal } from "../../protocol/errors.ts";
import { argumentValue } from "../../semantics/calls/arguments.ts";
import { endsWithItsFrame } from "../../semantics/effects/lifetimes.ts";
import { obstacleToDropping } from "../../semantics/effects/moving.ts";
import { type Barrier, loopAround, protectionBy } from "../../semantics/effects/order.ts";
import { closureUses } from "../../semantics/flow/closures.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { fallsThrough } from "../../semantics/flow/range.ts";
import { scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import { variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { Expression, Node, Span, Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { ancestors, contains, enclosing, statementOf } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { LocalNames } from "../call-sites/local-names.ts";
import { barrierAround, isInClassBody, operandsBefore, valuesToStore } from "../call-sites/run-ahead.ts";
import { copyValue } from "../extract/values.ts";
import { refuseMoving } from "../obstacles.ts";
import type { Callee, Result } from "./callee.ts";
import { commentsIn, isProse, writeCommentsAbove } from "./comments.ts";
import { redeclare } from "./declarations.ts";
import { type Handling, type Input, InputPlanner, type Site } from "./inputs.ts";
import { assembled, BodyWriter, type Finish } from "./returns.ts";
import { Spelling } from "./spelling.ts";
import { unfolding, unfoldingOfUpdate } from "./unfolding.ts";

/** A way to deal with one call. `claims` is the code that it rewrites, in which nothing else may change meanwhile. */
export interface Step {
  readonly claims: Node;
  /** It adds statements above the call's own, so it must be the only step in that statement. */
  readonly isExclusive: boolean;
  /** False if the call is still there afterwards, in a statement of simpler shape. */
  readonly finishes: boolean;
  take(): Refusal | undefined;
}

export class Expansion {
  readonly #edits: EditBuilder;
  readonly #statement: Statement;

  constructor(
    readonly imports: ImportWriter,
    readonly callee: Callee,
    readonly site: Site,
    /** The call with its `await` or `yield from`, or the read of a property. */
    readonly whole: Expression,
    readonly inputs: readonly Input[],
    readonly names: LocalNames,
  ) {
    this.#edits = imports.edits;
    const statement = statementOf(whole);
    if (!statement) throw new Error("The call is in no statement.");
    this.#statement = statement;
  }

  choose(): Step | Refusal {
    const { whole, callee } = this;
    const { parent } = whole;
    const shape = callee.asExpression;
    const isBare = shape?.shorthands.length === 0;
    const isWholeValue = /^(Return|Assign|AnnAssign)$/.test(parent.kind);
    const barrier = barrierAround(whole);
    const hasRoom = !barrier && !isInClassBody(whole);
    const prefersExpression = parent.kind !== "Expr" && isBare && (shape.result.kind === "value" || !isWholeValue);
    const inPlace = prefersExpression || !hasRoom ? this.#asExpression(hasRoom ? "stored" : "named") : undefined;
    if (inPlace) return inPlace;
    if (hasRoom)
      return (
        unfoldingOfUpdate(this.#edits, whole, this.names) ?? {
          claims: whole,
          isExclusive: true,
          finishes: true,
          take: () => this.#asStatements(),
        }
      );
    if (!barrier)
      return refuse(`The variables of \`${callee.fn.name.id}\` would become attributes of this class.`, whole);
    return (
      unfolding(this.#edits, whole, this.names) ??
      refuse(
        `\`${callee.fn.name.id}\` needs statements of its own, and none can go ${placeOfCall(whole, barrier)}.`,
        whole,
      )
    );
  }

  #asExpression(fallback: "stored" | "named"): Step | undefined {
    const { callee, whole } = this;
    const shape = callee.asExpression;
    const planner = new InputPlanner(this.#edits.snapshot, callee, shape?.shorthands);
    if (!shape || !planner.canFold) return undefined;
    const handling = planner.plan(this.inputs, isInClassBody(whole) || isInIterable(whole) ? "stored" : fallback);
    if ([...handling.values()].includes("stored")) return undefined;
    const take = () => {
      const spelling = new Spelling(this.imports, callee, this.site, this.names);
      const refusal = spelling.spell(handling, planner);
      if (refusal) return refusal;
      const code = (result: Result): Code => {
        if (result.kind === "value")
          return result.value ? copyValue(result.value, spelling.substitutions) : plain("None");
        return python`${code(result.yes)} if ${copy(result.test, spelling.substitutions)} else ${code(result.no)}`;
      };
      const values = (result: Result): Span[] =>
        result.kind === "value"
          ? [result.value ?? []].flat().map(outerSpan)
          : [result.test, ...values(result.yes), ...values(result.no)];
      const body = { start: callee.fn.headerEnd, end: placeOfStatements([callee.fn]).end };
      const kept = [...values(shape.result), ...shape.shorthands.map(({ value }) => value)];
      writeCommentsAbove(this.#edits, this.#statement, [
        ...this.#callComments(),
        ...commentsIn(fileOf(callee.fn), body, kept).filter(isProse),
      ]);
      this.#edits.replace(whole, code(shape.result));
      return undefined;
    };
    return { claims: whole, isExclusive: false, finishes: true, take };
  }

  #callComments(): string[] {
    return commentsIn(
      fileOf(this.whole),
      this.whole,
      this.inputs.flatMap(({ given }) => given),
    );
  }

  /** The caller's `name = …`, if the body can assign that itself. */
  #directTarget(): Expression | undefined {
    const statement = this.#statement;
    if (statement.kind !== "Assign" || statement.value !== this.whole || statement.targets.length > 1) return undefined;
    const [target] = statement.targets;
    // A handler could catch a failed assignment, and a clean-up could see one that is done or raise after it.
    const interferes = (node: Node) =>
      node.kind === "With" || (node.kind === "Try" && (target?.kind !== "Name" || node.finalbody.length > 0));
    const isProtected = this.callee.returns.some((each) =>
      [...ancestors(each)].some((node) => contains(this.callee.fn, node) && interferes(node)),
    );
    if (!isProtected) return target;
    const variable = target?.kind === "Name" ? variableOf(target) : undefined;
    return variable && this.#isPrivate(variable) && !this.#isPassed(variable) ? target : undefined;
  }

  /** Nothing but the statements that follow can see it, even after an exception. */
  #isPrivate(variable: Variable): boolean {
    const { whole } = this;
    const guard = [...ancestors(whole)].find((each) =>
      protectionBy(each).some(({ kind }) => kind === "caught" || each.kind === "Try"),
    );
    return (
      variable.scope === scopeOf(whole) &&
      closureUses(variable).length === 0 &&
      !(guard && contains(frameAround(whole), guard))
    );
  }

  #isPassed(variable: Variable, but?: Variable): boolean {
    return this.inputs
      .filter((input) => !but || input.variable !== but)
      .some(({ given }) => given.flatMap(variableTokensIn).some((token) => variableOf(token) === variable));
  }

  /** In `total = f()`, a `total` of the body can be the caller's own. */
  #merged(target: Expression | undefined): { own: Variable; callers: Variable } | undefined {
    const callers = target?.kind === "Name" ? variableOf(target) : undefined;
    const own = callers && this.callee.scope.lookupOwn(callers.name);
    if (
      !callers ||
      !own ||
      own.bindings.every(({ kind }) => kind === "parameter") ||
      own.bindings.some(({ kind }) => /import|except|del/.test(kind))
    )
      return undefined;
    return this.#isPrivate(callers) && closureUses(own).length === 0 && !this.#isPassed(callers, own)
      ? { own, callers }
      : undefined;
  }

  #asStatements(): Refusal | undefined {
    const { callee, whole, inputs } = this;
    const { snapshot } = this.#edits;
    const statement = this.#statement;
    const planner = new InputPlanner(snapshot, callee);
    const handling = planner.plan(inputs, "stored");
    const target = this.#directTarget();
    const spelling = new Spelling(this.imports, callee, this.site, this.names, this.#merged(target));
    const refusal =
      this.#refuseSharedCell(handling) ??
      spelling.spell(handling, planner) ??
      redeclare(this.#edits, callee, statement);
    if (refusal) return refusal;
    const { substitutions, preamble, merged } = spelling;
    const written = (value: Expression | undefined) => (value ? copyValue(value, substitutions) : plain("None"));
    const isReturned = whole.parent.kind === "Return";
    const last = callee.body.at(-1);
    const endsOnce = callee.returns.every((each) => each === last);
    let finish: Finish = () => undefined;
    let result: Code | undefined;
    if (whole.parent.kind === "Expr") {
      const needed = inputs
        .filter(
          (input) =>
            handling.get(input) === "substituted" &&
            input.given.some((each) => obstacleToDropping(snapshot, argumentValue(each))),
        )
        .flatMap(({ reads }) => reads);
      const isNeeded = (value: Expression) =>
        obstacleToDropping(snapshot, value) || needed.some((read) => contains(value, read));
      finish = (value) => (value && isNeeded(value) ? python`${written(value)}` : undefined);
    } else if (target && (merged || !endsOnce)) {
      const isMerged = (value: Expression | undefined) =>
        merged && value?.kind === "Name" && variableOf(value) === merged.own;
      finish = (value) =>
        isMerged(value)
          ? undefined
          : python`${copy({ file: fileOf(target), ...outerSpan(target) })} = ${written(value)}`;
    } else if (endsOnce && !isReturned) result = written(last?.kind === "Return" ? last.value : undefined);
    else if (!isReturned) {
      const variable = spelling.temporary("result");
      finish = (value) => python`${variable} = ${written(value)}`;
      result = nameFor(variable);
    }
    const writer = new BodyWriter(substitutions, finish);
    const lines = isReturned ? writer.copied(callee.body) : writer.tail(callee.body);
    if (writer.stuck)
      return refuse(
        `This \`return\` leaves \`${callee.fn.name.id}\` in a way that plain statements in the caller can't follow.`,
        writer.stuck,
      );
    if (isReturned && fallsThrough(callee.body)) lines.push({ above: [], code: plain("return None") });
    const ahead = result ? this.#storeEarlierOperands(spelling) : [];
    if (ahead instanceof Refusal) return ahead;
    const all = [
      { above: this.#callComments(), code: undefined },
      ...[...ahead, ...preamble].map((code) => ({ above: [], code })),
      ...lines,
      ...(isReturned ? [] : this.#releases(spelling, endsOnce && !result)).map((code) => ({ above: [], code })),
    ];
    const code = all.some((line) => line.code) ? assembled(all) : undefined;
    if (!code) writeCommentsAbove(this.#edits, statement, all.flatMap(({ above }) => above).filter(Boolean));
    if (code && (result || lineMates(statement).length > 1)) this.#edits.insertBefore(statement, code);
    if (result) this.#edits.replace(whole, result);
    else if (code && lineMates(statement).length === 1) this.#edits.replace(statement, code);
    else this.#edits.remove(statement);
    return undefined;
  }

  /** A file that only a local holds is closed when the function ends. `del` does that, or else the user is told. */
  #releases(spelling: Spelling, isDone: boolean): Code[] {
    const { scope, body } = this.callee;
    return [...scope.variables.values()].flatMap((variable) => {
      const name = endsWithItsFrame(this.#edits.snapshot, variable) && spelling.nameOf(variable);
      if (!name) return [];
      const isSet = variable.bindings.some(({ node }) => body.some((each) => each === node));
      if (isDone && isSet && closureUses(variable).length === 0) return python`del ${name}`;
      this.#edits.warn(`\`${name.text}\` is no longer cleaned up as soon as this call is done.`, this.whole);
      return [];
    });
  }

  /** What the statement works out before the call must still come before the body. */
  #storeEarlierOperands(spelling: Spelling): Code[] | Refusal {
    const stored = valuesToStore(this.#edits.snapshot, operandsBefore(this.whole), [this.whole]);
    if (!Array.isArray(stored)) return refuseMoving(this.whole, stored, "earlier");
    return stored.map((value) => {
      const variable = spelling.temporaryFor(value);
      this.#edits.replace(value, nameFor(variable));
      return python`${variable} = ${value}`;
    });
  }

  /** Each call has variables of its own, while the passes of a loop share theirs. */
  #refuseSharedCell(handling: ReadonlyMap<Input, Handling>): Refusal | undefined {
    if (!loopAround(this.whole)) return undefined;
    const substituted = this.inputs
      .filter((input) => handling.get(input) === "substituted")
      .map(({ variable }) => variable);
    const [use] = [...this.callee.scope.variables.values()]
      .filter((each) => !substituted.includes(each))
      .flatMap(closureUses);
    return (
      use &&
      refuse(
        `This \`${use.id}\` is read later, and would be shared by every pass of the loop around ${quote(this.whole)}.`,
        use,
      )
    );
  }
}

/** Python allows no `:=` in the iterable of a comprehension. */
function isInIterable(node: Node): boolean {
  return [...ancestors(node)].some((each) => each.kind === "ComprehensionFor" && contains(each.iter, node));
}

function placeOfCall(call: Expression, { node }: Barrier): string {
  const holder = enclosing(call, "Lambda", "GeneratorExp");
  if (holder && contains(statementOf(call) ?? call, holder))
    return `inside the ${holder.kind === "Lambda" ? "lambda" : "generator expression"} around this call`;
  return `where ${quote(node)} decides whether, or how often, this call runs`;
}
