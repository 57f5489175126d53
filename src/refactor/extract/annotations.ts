/** The annotations of a function that is extracted from an annotated one. Only what is known is written. */
import { type Code, concat, joined, plain } from "../../edits/code.ts";
import { copy } from "../../edits/copy.ts";
import { isSurely } from "../../semantics/effects/natures.ts";
import { hasLazyAnnotations } from "../../semantics/scopes/annotations.ts";
import { scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import { isRead, tokensOf, variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { Expression } from "../../syntax/ast.ts";
import { moduleOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { textOf } from "../../workspace/source-file.ts";
import type { Exits } from "./exits.ts";
import { type Home, isVisibleFrom } from "./home.ts";

const PLAIN_TYPES = ["bool", "int", "float", "str", "bytes"];

/** A local's annotation is never evaluated, but a parameter's is, when `def` runs. */
export function copiedAnnotation(
  snapshot: Snapshot,
  home: Home,
  annotation: Expression | undefined,
  wasEvaluated: boolean,
): Code | undefined {
  const variables = annotation ? variableTokensIn(annotation).flatMap((token) => variableOf(token) ?? []) : [];
  if (
    !annotation ||
    !variables.every((each) => isVisibleFrom(home, each)) ||
    /\b(Final|ClassVar|Self)\b|\n/.test(textOf(annotation))
  )
    return undefined;
  const isSafe = wasEvaluated || annotation.kind === "Constant" || hasLazyAnnotations(moduleOf(annotation));
  const isOldEnough = annotation.kind === "Name" || snapshot.environment.version[1] >= 10;
  if (isSafe || (variables.length === 0 && isOldEnough && !/["']/.test(textOf(annotation)))) return copy(annotation);
  return /["'\\]/.test(textOf(annotation)) ? undefined : plain(`"${textOf(annotation)}"`);
}

export class Annotations {
  readonly #isWanted: boolean;

  constructor(
    readonly snapshot: Snapshot,
    readonly exits: Exits,
    readonly home: Home,
  ) {
    const { host } = exits.piece;
    this.#isWanted =
      host.kind === "FunctionDef" && Boolean(host.returns ?? host.params.items.find(({ annotation }) => annotation));
  }

  #inferred(value: Expression | undefined): Code | undefined {
    const name = value && PLAIN_TYPES.find((each) => isSurely(this.snapshot, value, new RegExp(`^${each}$`)));
    return name && !scopeOf(this.home.statement).lookup(name) ? plain(name) : undefined;
  }

  #ofVariable(variable: Variable, read: Expression | undefined): Code | undefined {
    for (const { node } of variable.bindings) {
      if (node.kind !== "AnnAssign" && (node.kind !== "Parameter" || !node.annotation)) continue;
      if (node.kind === "Parameter" && /star$/.test(node.mode)) return undefined;
      // A test before the piece may have ruled some of a union out.
      const narrowed = node.annotation?.kind === "Name" ? undefined : this.#inferred(read);
      return narrowed ?? copiedAnnotation(this.snapshot, this.home, node.annotation, node.kind === "Parameter");
    }
    return this.#inferred(read);
  }

  /** `: T`, or nothing. */
  ofParameter(variable: Variable): Code | string {
    const read = tokensOf(variable)
      .filter(isRead)
      .find((token) => this.exits.piece.region.covers(token) && token.context === "load");
    const type =
      this.#isWanted && !this.exits.traffic.unset.includes(variable) ? this.#ofVariable(variable, read) : undefined;
    return type ? concat(": ", type) : "";
  }

  /** ` -> T`, or nothing. */
  get ofResult(): Code | string {
    const type = this.#isWanted && this.exits.piece.yields.length === 0 ? this.#resultType() : undefined;
    return type ? concat(" -> ", type) : "";
  }

  #resultType(): Code | undefined {
    const { piece, traffic, isTailCall, isPlain, hasValue } = this.exits;
    const { range, host } = piece;
    const declared =
      host.kind === "FunctionDef" &&
      !/Generator|Iterator|Iterable|TypeGuard|TypeIs/.test(host.returns ? textOf(host.returns) : "")
        ? host.returns
        : undefined;
    if ("kind" in range)
      return range.parent.kind === "Return"
        ? (copiedAnnotation(this.snapshot, this.home, declared, true) ?? this.#inferred(range))
        : this.#inferred(range);
    if (isTailCall) return hasValue ? copiedAnnotation(this.snapshot, this.home, declared, true) : plain("None");
    if (!isPlain || traffic.risked.length > 0 || traffic.primed.length > 0) return undefined;
    const types = traffic.outputs.flatMap(
      ({ variable, readAfter }) => this.#ofVariable(variable, readAfter?.kind === "Name" ? readAfter : undefined) ?? [],
    );
    if (types.length < traffic.outputs.length) return undefined;
    if (types.length < 2) return types[0] ?? plain("None");
    return this.snapshot.environment.version[1] >= 9 ? concat("tuple[", joined(types, ", "), "]") : undefined;
  }
}
