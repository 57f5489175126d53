/** Writes the new arguments of calls, which may lie inside one another. */

import { Code, concat, nameFor } from "../../edits/code.ts";
import { copy, type Substitution } from "../../edits/copy.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import { Refusal } from "../../protocol/errors.ts";
import { argumentValue } from "../../semantics/calls/arguments.ts";
import { obstacleToDropping } from "../../semantics/effects/moving.ts";
import { isValue } from "../../semantics/matching/match.ts";
import { getOrMake } from "../../semantics/memo.ts";
import type { Call, Node, Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains, statementOf } from "../../syntax/walk.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import type { Caller } from "../call-sites/callers.ts";
import { argumentSpans, bracketsOf, type ListItem, relist } from "../call-sites/comma-lists.ts";
import { LocalNames } from "../call-sites/local-names.ts";
import { defaultAt } from "../call-sites/relocation.ts";
import { barrierAround, isInClassBody, operandsBefore, valuesToStore } from "../call-sites/run-ahead.ts";
import { copyGrouped } from "../call-sites/values.ts";
import { type Argument, oldArgument, type Passing } from "./arguments.ts";
import { typedAt } from "./typed.ts";

export class CallWriter {
  readonly #codes = new Map<SourceFile, Map<Node, Code>>();
  readonly #prepared = new Set<Statement>();

  constructor(
    readonly imports: ImportWriter,
    /** The file from which the names in typed values are imported. */
    readonly home: SourceFile,
  ) {}

  /** What has been written in this file so far. */
  writtenIn(file: SourceFile): Substitution[] {
    return [...(this.#codes.get(file) ?? [])];
  }

  /** Takes the place of `node`, and of all that was written inside it. */
  put(node: Node, code: Code): void {
    getOrMake(this.#codes, fileOf(node), () => new Map()).set(node, code);
  }

  /** Calls must come in the order in which they end. */
  write({ call: view, written: call }: Caller, passing: Passing): Refusal | undefined {
    const { passed } = passing;
    const written = [...view.args, ...view.keywords];
    const isSame = (each: Argument, index: number) =>
      each.source === written[index] && each.isKeyword === (written[index]?.kind === "Keyword");
    if (passed.length === written.length && passed.every(isSame)) return undefined;
    const obstacle = this.#runAhead(call, passing);
    if (obstacle) return obstacle;
    const own = call.args.slice(0, call.args.length - view.args.length);
    const items = own.map((each): ListItem => ({ code: this.#copy(each), from: outerSpan(each) }));
    for (const argument of passed) {
      const code = this.#codeOf(argument, call);
      if (code instanceof Refusal) return code;
      const old = oldArgument(argument);
      items.push({ code, from: old && outerSpan(old) });
    }
    const outside = this.writtenIn(fileOf(call)).filter(([{ end }]) => end <= call.open);
    this.put(call, copy(call, [...outside, ...relist(bracketsOf(call), argumentSpans(call), items)]));
    return undefined;
  }

  flush(): void {
    for (const codes of this.#codes.values()) {
      let done = 0;
      for (const [node, code] of [...codes].sort(([a], [b]) => a.start - b.start || b.end - a.end)) {
        if (node.start < done) continue;
        this.imports.edits.replace(node, code);
        done = node.end;
      }
    }
  }

  #copy(node: Node): Code {
    return copyGrouped(node, this.writtenIn(fileOf(node)));
  }

  #codeOf({ slot, source, isKeyword }: Argument, call: Call): Code | Refusal {
    let value: Code | Refusal;
    if (typeof source === "string") value = typedAt(this.imports, source, this.home, call);
    else if (source instanceof Code) value = source;
    else if (source.kind === "Parameter") value = defaultAt(this.imports, source, call);
    else if (source.kind === "Keyword") return this.#copy(isKeyword ? source : source.value);
    else if (source.kind === "NamedExpr" && !source.parens && isKeyword) value = concat("(", this.#copy(source), ")");
    else value = this.#copy(source);
    return isKeyword && slot && !(value instanceof Refusal) ? concat(`${slot.name}=`, value) : value;
  }

  /** Arguments that must run although they go, or before others that now precede them, run above the statement. */
  #runAhead(call: Call, { dropped, overtaken }: Passing): Refusal | undefined {
    const { edits } = this.imports;
    const { snapshot } = edits;
    const values = [...call.args, ...call.keywords].map(argumentValue);
    const needed = dropped.filter((each) => obstacleToDropping(snapshot, each));
    const moved = values.filter((each) => needed.includes(each) || overtaken.some((node) => contains(node, each)));
    const [last, statement] = [moved.at(-1), statementOf(call)];
    if (!last || !statement) return undefined;
    const earlier = operandsBefore(last).filter((each) => !moved.some((node) => contains(each, node)));
    const stored = valuesToStore(snapshot, earlier, moved);
    const isStuck =
      barrierAround(call) || isInClassBody(call) || this.#prepared.has(statement) || !moved.every(isValue);
    if (isStuck || !Array.isArray(stored)) {
      const why = needed.includes(last)
        ? "would no longer run, and that may show"
        : "would run in another order, which may matter";
      return refuse(`${quote(last)} ${why}. It can't be given a line of its own here.`, last);
    }
    this.#prepared.add(statement);
    const names = new LocalNames(edits, call);
    const order = [
      ...stored.filter((each) => !values.includes(each)),
      ...values.filter((each) => [...stored, ...moved].includes(each)),
    ];
    for (const value of order) {
      const code = copy(value, this.writtenIn(fileOf(value)));
      if (dropped.includes(value)) {
        edits.insertBefore(statement, python`${code}`);
        continue;
      }
      const variable = names.temporaryFor(value);
      edits.insertBefore(statement, python`${variable} = ${code}`);
      this.put(value, nameFor(variable));
    }
    return undefined;
  }
}
