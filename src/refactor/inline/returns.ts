/**
 * Writes a body whose `return`s can't stay. What follows a `return` moves into the branches that don't take it, and a
 * `return` in a loop becomes a `break`, with what follows the loop in its `else`.
 */

import { block, type Code, concat, joined, plain } from "../../edits/code.ts";
import { copy, placeOfStatements, type Substitution } from "../../edits/copy.ts";
import { gapAfterHeader, startsItsLine } from "../../edits/layout.ts";
import { protectionBy } from "../../semantics/effects/order.ts";
import { fallsThrough, jumpsOutOf } from "../../semantics/flow/range.ts";
import type { Expression, For, If, Match, Node, Return, Statement, Try, While } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { blockOf, enclosing } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { negated } from "../call-sites/values.ts";
import { linesAbove, remarkAfter } from "./comments.ts";

/** The statement that takes the place of `return value`, if any is needed. */
export type Finish = (value: Expression | undefined) => Code | undefined;

interface Line {
  readonly above: readonly string[];
  readonly code: Code | undefined;
  readonly isIf?: boolean;
}

interface Branch {
  readonly header: Code | string;
  readonly body: readonly Statement[];
}

function returnsIn(statements: readonly Statement[]): Return[] {
  return jumpsOutOf(statements).filter((jump) => jump.kind === "Return");
}

/** It may be written in several branches. */
function isShort(statements: readonly Statement[]): boolean {
  return (
    statements.length <= 1 &&
    statements.every((each) => !("headerEnd" in each || "body" in each || each.kind === "Match"))
  );
}

export function assembled(lines: readonly Line[]): Code | undefined {
  const parts = lines.flatMap(({ above, code }) => [...above, ...(code ? [code] : [])]);
  const [first, last] = [parts.findIndex((part) => part !== ""), parts.findLastIndex((part) => part !== "")];
  if (first < 0) return undefined;
  return joined([...parts.slice(first, last + 1), ...(lines.some(({ code }) => code) ? [] : ["pass"])], "\n");
}

function suite(header: Code | string, lines: readonly Line[]): Code {
  return block(header, assembled(lines) ?? plain("pass"));
}

export class BodyWriter {
  /** The first `return` for which no such shape exists. */
  stuck: Return | undefined;

  constructor(
    readonly substitutions: readonly Substitution[],
    readonly finish: Finish,
  ) {}

  /** The statements as they are, with their comments. */
  copied(statements: readonly Statement[]): Line[] {
    return statements.map((statement) => {
      const place = placeOfStatements([statement]);
      const skipped = statement.kind === "If" && statement.isElif ? "el".length : 0;
      const code = copy({ ...place, start: place.start + skipped }, this.substitutions);
      return { above: linesAbove(statement), code, isIf: statement.kind === "If" };
    });
  }

  /** `statements` are all that is left to run of the function. */
  tail(statements: readonly Statement[]): Line[] {
    const index = statements.findIndex((each) => returnsIn([each]).length > 0);
    const statement = statements[index];
    if (!statement) {
      const code = fallsThrough(statements) ? this.finish(undefined) : undefined;
      return [...this.copied(statements), ...(code ? [{ above: [], code }] : [])];
    }
    const code = this.#leaving(statement, statements.slice(index + 1));
    if (statement.kind === "Return") {
      const remark = remarkAfter(fileOf(statement), statement.end);
      const above = [...linesAbove(statement), ...(remark && !code ? [remark.trim()] : [])];
      return [...this.copied(statements.slice(0, index)), { above, code: code && concat(code, remark) }];
    }
    if (!code) this.stuck ??= returnsIn([statement])[0];
    return [
      ...this.copied(statements.slice(0, index)),
      { above: linesAbove(statement), code, isIf: statement.kind === "If" },
    ];
  }

  #leaving(statement: Statement, rest: readonly Statement[]): Code | undefined {
    switch (statement.kind) {
      case "Return":
        return this.finish(statement.value);
      case "If":
        return this.#choice(statement, rest);
      case "For":
      case "While":
        return this.#loop(statement, rest);
      case "Try":
        return this.#attempt(statement, rest);
      case "Match":
        return this.#match(statement, rest);
      case "With": {
        const maySwallow = protectionBy(statement)[0]?.kind === "caught";
        if (rest.length > 0 || maySwallow) return undefined;
        return suite(this.#header(statement, statement.items.at(-1)), this.tail(statement.body));
      }
      default:
        return undefined;
    }
  }

  /** From the start of `node` to the colon that follows `last`. */
  #header(node: Node, last: Node | undefined): Code {
    const file = fileOf(node);
    const end = file.text.indexOf(":", last ? outerSpan(last).end : node.start) + 1;
    const start = node.start + (node.kind === "If" && node.isElif ? "el".length : 0);
    return concat(copy({ file, start, end }, this.substitutions), remarkAfter(file, end));
  }

  /** Each of `bodies`, followed by `rest` if it does not leave. */
  #continued(bodies: readonly (readonly Statement[])[], rest: readonly Statement[]): Line[][] | undefined {
    if (bodies.filter(fallsThrough).length > 1 && !isShort(rest)) return undefined;
    return bodies.map((body) => this.tail(fallsThrough(body) ? [...body, ...rest] : body));
  }

  #choice(statement: If, rest: readonly Statement[]): Code | undefined {
    const [yes, no] = this.#continued([statement.body, statement.orelse], rest) ?? [];
    if (!yes || !no) return undefined;
    if (!assembled(yes) && assembled(no))
      return suite(concat("if ", negated(statement.test, this.substitutions), ":"), no);
    const head = suite(this.#header(statement, statement.test), yes);
    const [only] = no;
    if (no.length === 1 && only?.isIf && only.code)
      return joined([head, ...only.above.filter(Boolean), concat("el", only.code)], "\n");
    return assembled(no) ? concat(head, "\n", suite("else:", no)) : head;
  }

  #loop(loop: For | While, rest: readonly Statement[]): Code | undefined {
    const returns = returnsIn(loop.body);
    if (returns.some((each) => enclosing(each, "For", "While") !== loop)) return undefined;
    const isEndless = loop.kind === "While" && loop.test.kind === "Constant" && /^(True|1)$/.test(loop.test.value);
    const breaks = jumpsOutOf(loop.body).some(({ kind }) => kind === "Break");
    if (breaks && (rest.length > 0 || this.finish(undefined))) return undefined;
    const exits = returns.map((each): Substitution => {
      const last = this.finish(each.value);
      const gap = last && blockOf(each).length === 1 ? gapAfterHeader([each]) : undefined;
      const code = joined(
        [...(last ? [last] : []), "break"],
        gap || startsItsLine(fileOf(each).text, each.start) ? "\n" : "; ",
      );
      return gap ? [{ start: gap.start, end: each.end }, block("", code)] : [each, code];
    });
    const head = copy({ ...placeOfStatements(loop.body), start: loop.start }, [...exits, ...this.substitutions]);
    const after = isEndless ? [] : this.tail([...loop.orelse, ...rest]);
    return assembled(after) ? concat(head, "\n", suite("else:", after)) : head;
  }

  #attempt(statement: Try, rest: readonly Statement[]): Code | undefined {
    const { body, handlers, orelse, finalbody } = statement;
    const leavesEarly = returnsIn(body).length > 0;
    const isSafe = rest.every(
      (each) => each.kind === "Return" && (!each.value || /^(Constant|Name)$/.test(each.value.kind)),
    );
    if (returnsIn(finalbody).length > 0 || (finalbody.length > 0 && rest.length > 0 && fallsThrough([statement])))
      return undefined;
    // What follows must not come under the handlers, and a bare `raise` must not land inside one.
    if (leavesEarly && (orelse.length > 0 || (fallsThrough(body) && !isSafe))) return undefined;
    const [main, ...caught] =
      this.#continued(
        [leavesEarly ? body : fallsThrough(body) ? orelse : body.slice(-1), ...handlers.map((each) => each.body)],
        rest,
      ) ?? [];
    if (!main) return undefined;
    return joined(
      [
        suite("try:", leavesEarly ? main : this.copied(body)),
        ...handlers.map((each, index) => suite(this.#header(each, each.name ?? each.type), caught[index] ?? [])),
        ...(!leavesEarly && fallsThrough(body) && assembled(main) ? [suite("else:", main)] : []),
        ...(finalbody.length > 0 ? [suite("finally:", this.copied(finalbody))] : []),
      ],
      "\n",
    );
  }

  #match(statement: Match, rest: readonly Statement[]): Code | undefined {
    const branches: Branch[] = statement.cases.map((each) => ({
      header: this.#header(each, each.guard ?? each.pattern),
      body: each.body,
    }));
    const last = statement.cases.at(-1);
    if (last?.pattern.kind !== "MatchAs" || last.pattern.pattern || last.guard)
      branches.push({ header: "case _:", body: [] });
    const bodies = this.#continued(
      branches.map(({ body }) => body),
      rest,
    );
    if (!bodies) return undefined;
    const cases = branches.flatMap(({ header, body }, index) => {
      const lines = bodies[index] ?? [];
      return body.length > 0 || assembled(lines) ? suite(header, lines) : [];
    });
    return block(this.#header(statement, statement.subject), joined(cases, "\n"));
  }
}
