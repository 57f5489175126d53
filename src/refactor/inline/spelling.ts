/** How the names of a body are written at one call: arguments for parameters, free names for locals, imports for globals. */

import { type Code, concat, joined, type NewBinding, nameFor, plain } from "../../edits/code.ts";
import { copy, type Substitution } from "../../edits/copy.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import { Refusal } from "../../protocol/errors.ts";
import { argumentValue } from "../../semantics/calls/arguments.ts";
import { methodKind } from "../../semantics/classes/members.ts";
import { closureUses } from "../../semantics/flow/closures.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { builtinNamed } from "../../semantics/modules/globals.ts";
import { hasLazyAnnotations } from "../../semantics/scopes/annotations.ts";
import { scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import {
  isVariableToken,
  owningClass,
  tokensOf,
  variableOf,
  variableTokensIn,
} from "../../semantics/scopes/variables.ts";
import type { Alias, Expression, Keyword, Node, Starred } from "../../syntax/ast.ts";
import { isIdentifier } from "../../syntax/names.ts";
import { expressionOf } from "../../syntax/uses.ts";
import { enclosing, moduleOf } from "../../syntax/walk.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { argumentSpans } from "../call-sites/comma-lists.ts";
import type { LocalNames } from "../call-sites/local-names.ts";
import { classReference, defaultAt, relocated } from "../call-sites/relocation.ts";
import { withLevelsShifted } from "../call-sites/stack-levels.ts";
import { copyGrouped } from "../call-sites/values.ts";
import type { Callee } from "./callee.ts";
import type { Handling, InputPlanner } from "./handling.ts";
import { type Input, isSuperCall, type Site, spliceAt } from "./inputs.ts";

export class Spelling {
  substitutions: Substitution[] = [];
  /** The statements that work out the arguments which are stored. */
  readonly preamble: Code[] = [];
  readonly #bodyNames: ReadonlySet<string>;
  readonly #codes = new Map<Variable, Code>();

  constructor(
    readonly imports: ImportWriter,
    readonly callee: Callee,
    readonly site: Site,
    readonly names: LocalNames,
    /** A variable of the body that the caller's variable of that name can stand for. */
    readonly merged?: { readonly own: Variable; readonly callers: Variable },
  ) {
    this.#bodyNames = new Set(callee.tokens.filter(isVariableToken).map(({ id }) => id));
  }

  /** A name for a new variable that meets none of the body's. */
  temporary(wanted: string): NewBinding {
    return this.names.temporary(wanted, this.#bodyNames);
  }

  temporaryFor(value: Expression): NewBinding {
    return this.names.temporaryFor(value, this.#bodyNames);
  }

  /** Fills `substitutions` and `preamble`. */
  spell(handling: ReadonlyMap<Input, Handling>, planner: InputPlanner): Refusal | undefined {
    const { callee, imports, site } = this;
    const inputs = [...handling.keys()].reverse();
    const at = expressionOf(site.token) ?? site.token;
    for (const each of relocated(imports, callee.tokens, at)) this.substitutions.push(each);
    const passed = new Set(inputs.flatMap(({ given }) => given.flatMap(variableTokensIn)).map(({ id }) => id));
    for (const variable of new Set(callee.tokens.flatMap((token) => variableOf(token) ?? []))) {
      const isParameter = inputs.some((input) => input.variable === variable);
      const isFolded = planner.shorthands.some((each) => each.variable === variable);
      const hides = variable.scope.kind === "comprehension" && passed.has(variable.name);
      if (hides || (variable.scope === callee.scope && !isParameter && !isFolded)) this.#declare(variable, false);
    }
    const dotted = this.#renamedPackage();
    if (dotted)
      return refuse(`${quote(dotted.parent)} can bind only its own first name, which the caller uses already.`, dotted);
    for (const input of inputs) {
      const how = handling.get(input);
      if (how === "substituted" && input.reads.length === 0) continue;
      const code = this.#valueOf(input, at);
      if (code instanceof Refusal) return code;
      if (how === "substituted") this.#substitute(input, code);
      else if (!input.variable || tokensOf(input.variable).length + input.reads.length === 1)
        this.preamble.push(python`${code}`);
      else this.#store(input.variable, code, how === "named" ? planner.firstRead(input) : undefined);
    }
    const refusal = this.#keepClass(at);
    this.#quoteAnnotations(at);
    this.substitutions = withLevelsShifted(callee.body, -1, this.substitutions);
    for (const { variable, value } of planner.shorthands) {
      const code = copy(value, this.substitutions);
      for (const read of callee.readsOf(variable)) this.substitutions.push([read, code]);
    }
    return refusal;
  }

  /** Gives the variable a name in the caller. `but` is a read that is written in another way. */
  #declare(variable: Variable, isLasting: boolean, but?: Node): Code {
    const own = variable.bindings[0]?.token.id ?? variable.name;
    const isMerged = variable === this.merged?.own;
    const avoided = new Set([...this.#bodyNames].filter((each) => each !== own));
    const wanted =
      /^(self|cls)$/.test(own) && variable.bindings[0]?.kind === "parameter" ? this.#nameOfReceiver(own) : own;
    if (variable.scope.kind === "comprehension") avoided.add(own);
    const code =
      isMerged && this.merged
        ? nameFor(this.merged.callers, own)
        : this.names.forCopy(variable, wanted, avoided, { isLasting: isLasting || closureUses(variable).length > 0 });
    const name = code.text;
    this.#codes.set(variable, code);
    for (const token of tokensOf(variable).filter((each) => each !== but)) {
      const isImported = token.parent.kind === "Alias" && !token.parent.asname;
      if (isImported && name !== own) this.substitutions.push([token, concat(`${own} as `, code)]);
      else if (!isImported && (name !== own || isMerged)) this.substitutions.push([token, code]);
    }
    return code;
  }

  /** An `import a.b` whose `a` has had to take another name. */
  #renamedPackage(): Alias | undefined {
    const aliases = [...this.#codes].flatMap(([{ name, bindings }, { text }]) =>
      bindings.flatMap(({ node }) => (node.kind === "Alias" && text !== name ? node : [])),
    );
    return aliases.find(({ name, asname }) => name.length > 1 && !asname);
  }

  #nameOfReceiver(own: string): string {
    const name = owningClass(this.callee.fn)
      ?.name.id.replace(/^_+/, "")
      .replace(/(?<=[a-z\d])[A-Z]/g, "_$&")
      .toLowerCase();
    const wanted = own === "cls" ? `${name}_class` : name;
    return wanted && isIdentifier(wanted) && !builtinNamed(this.imports.edits.snapshot, wanted) ? wanted : "receiver";
  }

  #store(variable: Variable, value: Code, namedAt: Expression | undefined): void {
    const name = this.#declare(variable, namedAt !== undefined, namedAt);
    if (namedAt) this.substitutions.push([namedAt, python`(${name} := ${value})`]);
    else if (name.text !== value.text) this.preamble.push(python`${name} = ${value}`);
  }

  #substitute({ parameter, variable, given, reads }: Input, code: Code): void {
    if (variable) this.#codes.set(variable, code);
    for (const read of reads.filter(({ kind }) => kind === "Name")) {
      const splice = parameter && spliceAt(read, parameter);
      if (!splice) this.substitutions.push([read, code]);
      else if (given.length > 0)
        this.substitutions.push([
          { start: splice.start, end: splice.end },
          joined(
            given.map((each) => copyGrouped(each)),
            ", ",
          ),
        ]);
      else this.#dropArgument(splice);
    }
  }

  /** Takes a `*args` that holds nothing out of its call, with one comma. */
  #dropArgument(splice: Starred | Keyword): void {
    const spans = splice.parent.kind === "Call" ? argumentSpans(splice.parent) : [];
    const index = spans.findIndex(({ start }) => start === splice.start);
    const [previous, next] = [spans[index - 1], spans[index + 1]];
    const isOpening =
      !previous ||
      this.substitutions.some(
        ([{ start, end }, code]) => start === spans[0]?.start && end === splice.start && code.text === "",
      );
    const span = isOpening
      ? { start: splice.start, end: next?.start ?? splice.parent.end - 1 }
      : { start: previous.end, end: splice.end };
    this.substitutions.push([span, plain("")]);
  }

  #valueOf({ parameter, given }: Input, at: Node): Code | Refusal {
    const [first] = given;
    if (parameter?.mode === "star")
      return concat(
        "(",
        joined(
          given.map((each) => copyGrouped(each)),
          ", ",
        ),
        given.length === 1 ? ",)" : ")",
      );
    if (parameter?.mode === "double_star") {
      const entries = given.map((each) =>
        each.kind === "Keyword" && each.name
          ? concat(`"${each.name.id}": `, copyGrouped(each.value))
          : /^(IfExp|BoolOp)$/.test(argumentValue(each).kind)
            ? concat("**(", copy(argumentValue(each)), ")")
            : copyGrouped(each),
      );
      return concat("{", joined(entries, ", "), "}");
    }
    if (!first) return parameter ? defaultAt(this.imports, parameter, at) : plain("None");
    const value = argumentValue(first);
    if (this.site.skipped === 0 || parameter !== this.callee.fn.params.items[0]) return copy(value);
    const method = isSuperCall(value) ? enclosing(value, "FunctionDef")?.params.items[0] : undefined;
    const receiver =
      isSuperCall(value) && value.args[1] ? copy(value.args[1]) : method ? nameFor(method.name) : copy(value);
    if (methodKind(this.imports.edits.snapshot, this.callee.fn) !== "class" || this.site.isOnInstance === false)
      return receiver;
    if (this.site.isOnInstance) return python`type(${receiver})`;
    return refuse(
      `Whether ${quote(value)} is a class or an instance can't be told, so neither can \`${parameter?.name.id}\`.`,
      value,
    );
  }

  /** The annotation of a local is never evaluated, but that of a global is. */
  #quoteAnnotations(at: Node): void {
    if (frameAround(at).kind !== "Module" || hasLazyAnnotations(moduleOf(at))) return;
    for (const { node } of [...this.callee.scope.variables.values()].flatMap(({ bindings }) => bindings)) {
      if (node.kind !== "AnnAssign" || node.annotation.kind === "Constant") continue;
      const text = textOf(node.annotation);
      if (!builtinNamed(this.imports.edits.snapshot, text))
        this.substitutions.unshift([node.annotation, plain(JSON.stringify(text))]);
    }
  }

  /** What one of the body's variables is called in the caller. */
  nameOf(variable: Variable): Code | undefined {
    return this.#codes.get(variable);
  }

  /** `super()` and `__class__` speak of the class in which they are written. */
  #keepClass(at: Node): Refusal | undefined {
    const { fn, tokens, bareSupers } = this.callee;
    const outside = tokens.find((token) => token.kind === "Name" && token.id === "globals" && !variableOf(token));
    if (outside && fileOf(at) !== fileOf(fn)) return refuse("`globals()` would be those of another module.", outside);
    const owner = owningClass(fn);
    const first = fn.params.items[0] && variableOf(fn.params.items[0].name);
    const receiver = first && this.#codes.get(first);
    if (!owner) return undefined;
    const method = scopeOf(at).node;
    const isAtHome = method.kind === "FunctionDef" && owningClass(method) === owner;
    for (const call of receiver ? bareSupers : []) {
      if (!receiver || (isAtHome && receiver.text === method.params.items[0]?.name.id)) continue;
      this.substitutions.push([call, python`super(${classReference(this.imports, owner, at)}, ${receiver})`]);
    }
    for (const token of isAtHome ? [] : tokens.filter(({ kind, id }) => kind === "Name" && id === "__class__"))
      this.substitutions.push([token, classReference(this.imports, owner, at)]);
    return undefined;
  }
}
