/**
 * Rewrites a statement so that a part of it which runs only sometimes, or many times, begins a statement of its own.
 * None of these changes what runs, or in what order.
 */
import type { EditBuilder } from "../../edits/builder.ts";
import { block, type Code, concat, joined } from "../../edits/code.ts";
import { copy, placeOfStatements } from "../../edits/copy.ts";
import { python } from "../../edits/template.ts";
import { closureUses } from "../../semantics/flow/closures.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { jumpsOutOf } from "../../semantics/flow/range.ts";
import { tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { BoolOp, Expression, If, IfExp, Name, Node, Statement, While, With } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains, enclosing } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { copyValue, hasComment, negated } from "./values.ts";

/** A block with all its comments, given the end of the last node of its header. */
function copyBlock(body: readonly Statement[], headerEnd: number): Code {
  const place = placeOfStatements(body);
  const { file } = place;
  const comments = file.parsed.comments.filter(({ start }) => start >= headerEnd && start < place.start);
  return joined([...comments.map((comment) => copy({ file, ...comment })), copy(place)], "\n");
}

function replaceWhole(edits: EditBuilder, statement: Statement, code: Code): true {
  edits.replaceStatements([statement], code, placeOfStatements([statement]));
  return true;
}

function unfoldElif(edits: EditBuilder, statement: If): true {
  const place = placeOfStatements([statement]);
  edits.replace(place, block("else:", concat("if", copy({ ...place, start: place.start + "elif".length }))));
  return true;
}

function unfoldWhile(edits: EditBuilder, statement: While, selected: Expression): boolean {
  const { test, body, orelse } = statement;
  if (jumpsOutOf(orelse).some(({ kind }) => kind !== "Return")) return false;
  const ending =
    orelse.length > 0 ? concat(copyBlock(orelse, placeOfStatements(body).end), "\nbreak") : concat("break");
  const chain =
    test.kind === "BoolOp" && test !== selected && (test.op === "or" || orelse.length === 0) ? test : undefined;
  if (chain && hasComment(fileOf(test), outerSpan(test))) return false;
  const failures = (chain?.values ?? [test]).map((part) =>
    part === selected ? python`not ${copyValue(part)}` : negated(part),
  );
  // An `or` ends the loop when all of its operands fail, and an `and` when any does.
  const exits =
    chain?.op === "or"
      ? [failures.reduceRight((inner, failure) => block(python`if ${failure}:`, inner), ending)]
      : failures.map((failure) => block(python`if ${failure}:`, ending));
  return replaceWhole(
    edits,
    statement,
    block("while True:", joined([...exits, copyBlock(body, outerSpan(test).end)], "\n")),
  );
}

function unfoldWith(edits: EditBuilder, statement: With, selected: Expression): boolean {
  const { items, body } = statement;
  const index = items.findIndex((item) => contains(item, selected));
  const end = items.at(-1)?.end ?? statement.start;
  if (index < 1 || hasComment(fileOf(statement), { start: statement.start, end })) return false;
  const header = (some: typeof items) =>
    concat(
      statement.isAsync ? "async with " : "with ",
      joined(
        some.map((item) => copy(item)),
        ", ",
      ),
      ":",
    );
  return replaceWhole(
    edits,
    statement,
    block(header(items.slice(0, index)), block(header(items.slice(index)), copyBlock(body, end))),
  );
}

/** The operands before the one that holds `selected`, and the rest. */
function halves(chain: BoolOp, selected: Expression): [Code, Code] | undefined {
  const index = chain.values.findIndex((value) => contains(value, selected));
  if (index < 1 || hasComment(fileOf(chain), outerSpan(chain))) return undefined;
  const run = (values: readonly Expression[]) => {
    const [only, ...others] = values;
    if (only && others.length === 0) return copyValue(only);
    return joined(
      values.map((value) => (value.parens ? copy({ file: fileOf(value), ...value.parens }) : copyValue(value))),
      ` ${chain.op} `,
    );
  };
  return [run(chain.values.slice(0, index)), run(chain.values.slice(index))];
}

function isBoolean(node: Expression): boolean {
  if (node.kind === "Call")
    return node.func.kind === "Name" && /^(isinstance|issubclass|hasattr|callable|all|any|bool)$/.test(node.func.id);
  return node.kind === "Compare" || (node.kind === "UnaryOp" && node.op === "not");
}

/** Nothing can tell that the local gets the first operand's value before the others have run. */
function isSetEarlyUnseen(target: Name, chain: BoolOp): boolean {
  const variable = variableOf(target);
  if (!variable || variable.scope.node !== frameAround(target) || closureUses(variable).length > 0) return false;
  const isReadLater = chain.values.slice(1).some((value) => tokensOf(variable).some((token) => contains(value, token)));
  return !isReadLater && !enclosing(target, "Try", "With");
}

function unfoldChain(edits: EditBuilder, statement: Statement, chain: BoolOp, selected: Expression): boolean {
  const [first, rest] = halves(chain, selected) ?? [];
  if (!first || !rest) return false;
  const isAnd = chain.op === "and";
  switch (statement.kind) {
    case "If": {
      const { body, orelse } = statement;
      const [only, ...others] = body;
      const inner = copyBlock(body, outerSpan(chain).end);
      if (orelse.length > 0) return false;
      if (isAnd) return replaceWhole(edits, statement, block(python`if ${first}:`, block(python`if ${rest}:`, inner)));
      // A body that only leaves is short enough to be written twice.
      if (others.length > 0 || !/^(Return|Raise|Break|Continue)$/.test(only?.kind ?? "")) return false;
      return replaceWhole(
        edits,
        statement,
        joined(
          [first, rest].map((test) => block(python`if ${test}:`, inner)),
          "\n",
        ),
      );
    }
    case "Assert":
      if (!isAnd || statement.message) return false;
      edits.replace(statement, python`assert ${first}\nassert ${rest}`);
      return true;
    case "Return": {
      if (!chain.values.every((value) => value.end > selected.start || isBoolean(value))) return false;
      const exit = isAnd ? python`if not ${first}:\n\treturn False` : python`if ${first}:\n\treturn True`;
      edits.replace(statement, concat(exit, "\n", python`return ${rest}`));
      return true;
    }
    case "Expr":
      edits.replace(statement, block(isAnd ? python`if ${first}:` : python`if not ${first}:`, rest));
      return true;
    case "Assign": {
      const [target, ...others] = statement.targets;
      if (target?.kind !== "Name" || others.length > 0 || !isSetEarlyUnseen(target, chain)) return false;
      const test = isAnd ? python`if ${target}:` : python`if not ${target}:`;
      edits.replace(statement, concat(python`${target} = ${first}\n`, block(test, python`${target} = ${rest}`)));
      return true;
    }
    default:
      return false;
  }
}

function unfoldChoice(edits: EditBuilder, statement: Statement, choice: IfExp): boolean {
  const file = fileOf(choice);
  if (!/^(Assign|Return|Expr)$/.test(statement.kind) || hasComment(file, statement)) return false;
  const lead = copy({ file, start: statement.start, end: outerSpan(choice).start });
  const [yes, no] = [concat(lead, copyValue(choice.body)), concat(lead, copyValue(choice.orelse))];
  const first = block(python`if ${copyValue(choice.test)}:`, yes);
  edits.replace(statement, concat(first, "\n", statement.kind === "Return" ? no : block("else:", no)));
  return true;
}

/** The expression that the statement evaluates first, and stores, returns or tests as a whole. */
function mainValueOf(statement: Statement): Node | undefined {
  if (statement.kind === "If" || statement.kind === "Assert") return statement.test;
  return statement.kind === "Assign" || statement.kind === "Return" || statement.kind === "Expr"
    ? statement.value
    : undefined;
}

/** Takes one step towards a statement in which `selected` runs exactly once. False if there is none to take. */
export function unfold(edits: EditBuilder, statement: Statement, selected: Expression): boolean {
  if (statement.kind === "If" && statement.isElif) return unfoldElif(edits, statement);
  if (statement.kind === "While") return unfoldWhile(edits, statement, selected);
  if (statement.kind === "With") return unfoldWith(edits, statement, selected);
  const value = mainValueOf(statement);
  if (!value || value === selected || !contains(value, selected)) return false;
  if (value.kind === "BoolOp") return unfoldChain(edits, statement, value, selected);
  return value.kind === "IfExp" && !contains(value.test, selected) && unfoldChoice(edits, statement, value);
}
