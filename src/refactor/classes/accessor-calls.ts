/** Turns reads and writes of a field into calls of its getter and setter. */

import type { EditBuilder } from "../../edits/builder.ts";
import { type Code, concat, joined, NewBinding, nameFor, plain } from "../../edits/code.ts";
import { copy, type Substitution } from "../../edits/copy.ts";
import { FreshNames } from "../../edits/fresh-names.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { obstacleToRepeating, obstacleToSwapping } from "../../semantics/effects/moving.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { getOrMake } from "../../semantics/memo.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import { wholeTarget } from "../../semantics/scopes/bindings.ts";
import { type Scope, scopeOf } from "../../semantics/scopes/scope.ts";
import { frameOf } from "../../semantics/scopes/variables.ts";
import type { AnnAssign, Assign, Attribute, AugAssign, Expression, Node } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";

type Write = Assign | AnnAssign | AugAssign;

const IMMUTABLE =
  /^(int|float|complex|bool|str|bytes|tuple|frozenset|NoneType|Decimal|Fraction|timedelta|datetime|date)$/;

export function useAccessors(
  edits: EditBuilder,
  uses: readonly Attribute[],
  { getter, setter }: { getter: string; setter: string },
): Refusal | undefined {
  const writes = new Map<Write, Attribute[]>();
  for (const use of uses.filter(({ context }) => context !== "load")) {
    const { parent } = wholeTarget(use);
    if (parent.kind !== "Assign" && parent.kind !== "AnnAssign" && parent.kind !== "AugAssign") {
      return refuse(
        `No call of a setter can ${parent.kind === "Delete" ? "delete" : "stand for"} ${quote(use)} here. The \`property\` style can.`,
        use,
      );
    }
    if (parent.value) getOrMake(writes, parent, () => []).push(use);
  }
  const reads = uses.filter(({ context }) => context === "load");
  const rewritten = (node: Node) =>
    [...writes.keys()].some((write) => fileOf(write) === fileOf(node) && contains(write, node));
  for (const read of reads.filter((each) => !rewritten(each))) edits.replace(read.attr, `${getter}()`);
  const namesByFrame = new Map<Scope, FreshNames>();
  for (const [write, targets] of writes) {
    const names = getOrMake(namesByFrame, frameOf(scopeOf(write)), () => new FreshNames(edits.snapshot, write));
    const inner = reads
      .filter((read) => fileOf(read) === fileOf(write))
      .map((read): Substitution => [read.attr, plain(`${getter}()`)]);
    const rewriter = new WriteRewriter(edits, write, inner, names, getter, setter);
    const code = rewriter.rewrite(targets);
    if (!("pieces" in code)) return code;
    edits.replace(write, code);
  }
  return undefined;
}

class WriteRewriter {
  readonly #before: Code[] = [];

  constructor(
    readonly edits: EditBuilder,
    readonly write: Write,
    readonly reads: readonly Substitution[],
    readonly names: FreshNames,
    readonly getter: string,
    readonly setter: string,
  ) {}

  rewrite(targets: readonly Attribute[]): Code | Refusal {
    const { write } = this;
    const [target] = targets;
    if (!target || !write.value) throw new Error("A write has a target and a value.");
    if (write.kind === "AugAssign") return this.#augmented(target, write);
    if (write.kind === "Assign" && (write.targets.length > 1 || write.targets[0] !== target))
      return this.#amongOthers(targets, write);
    // An assignment evaluates its value first, and a call its receiver.
    const mustWait = obstacleToSwapping(this.edits.snapshot, target.value, write.value);
    const value = mustWait ? this.#temporary("value", this.#copy(write.value)) : this.#argument(write.value);
    return this.#after(python`${this.#copy(target.value)}.${this.setter}(${value})`);
  }

  #augmented(target: Attribute, { op, value }: AugAssign): Code {
    const { snapshot } = this.edits;
    const isRepeatable = !obstacleToRepeating(snapshot, target.value);
    const receiver = isRepeatable ? this.#copy(target.value) : this.#temporary("owner", this.#copy(target.value));
    const present = python`${receiver}.${this.getter}()`;
    // `+=` changes a list in place, where `+` would make another.
    const isPlain = (node: Expression) => {
      const { values, isOpen } = typeOf(snapshot, node);
      return (
        !isOpen &&
        values.every((each) => each.kind === "instance" && !each.cls.isProject && IMMUTABLE.test(each.cls.name))
      );
    };
    // Of a field that can't be told, a list takes `+= "ab"` and `*= 2` as well. It takes no other number.
    const known = typeOf(snapshot, target).values;
    const isCounted =
      value.kind === "Constant" &&
      value.type !== "bytes" &&
      (known.length > 0 || (value.type !== "str" && op !== "*")) &&
      known.every((each) => each.kind === "instance" && IMMUTABLE.test(each.cls.name));
    if (isPlain(target) || isCounted)
      return this.#after(python`${receiver}.${this.setter}(${python`${present} ${op} ${this.#copy(value)}`})`);
    const held = this.#temporary(target.attr.id.replace(/^_+/, "") || "value", present);
    this.#before.push(python`${held} ${op}= ${this.#copy(value)}`);
    return this.#after(python`${receiver}.${this.setter}(${held})`);
  }

  /** Each field among the targets gets a variable in its place, and is set from that afterwards. */
  #amongOthers(targets: readonly Attribute[], write: Assign): Code | Refusal {
    const stored = write.targets
      .flatMap(tokensIn)
      .filter(
        (token) =>
          (token.kind === "Name" ? token.context : token.parent.kind === "Attribute" && token.parent.context) ===
          "store",
      );
    const read = write.targets.flatMap(tokensIn).filter((token) => !stored.includes(token));
    const tangled = read.find(({ id }) => stored.some((token) => token.id === id));
    if (tangled)
      return refuse(
        `\`${tangled.id}\` is both set and read by these targets, so the setter can't wait until they are done.`,
        tangled,
      );
    const variables = targets.map((target) =>
      nameFor(new NewBinding(this.names.take(target.attr.id.replace(/^_+/, "") || "value"))),
    );
    const placed = targets.map((target, index): Substitution => [target, variables[index] ?? plain("")]);
    const calls = placed.map(
      ([target, variable]) => python`${this.#copy((target as Attribute).value)}.${this.setter}(${variable})`,
    );
    return joined([copy(write, [...this.reads, ...placed]), ...calls], "\n");
  }

  #copy(node: Expression): Code {
    return copy(node, this.reads);
  }

  /** Parentheses that only held a value's lines together become the call's. */
  #argument(value: Expression): Code {
    const { start, end } = outerSpan(value);
    const file = fileOf(value);
    const isWrapped =
      value.parens && file.text.slice(start, end).includes("\n") && !/^(Yield|NamedExpr)/.test(value.kind);
    return isWrapped ? copy({ file, start: start + 1, end: end - 1 }, this.reads) : this.#copy(value);
  }

  #temporary(wanted: string, value: Code): Code {
    const name = nameFor(new NewBinding(this.names.take(wanted)));
    this.#before.push(python`${name} = ${value}`);
    return name;
  }

  #after(last: Code): Code {
    return concat(...this.#before.flatMap((each) => [each, "\n"]), last);
  }
}
