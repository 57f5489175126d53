/** The nodes with a field that is worked out at its first use. */
import type {
  ClassDef,
  Constant,
  ConstantType,
  Decorator,
  Expression,
  FunctionDef,
  Identifier,
  Keyword,
  Node,
  Parameters,
  Span,
  Statement,
  TypeParam,
} from "./ast.ts";
import { stringValue } from "./strings.ts";

/** A node's parent until that is built. */
export const ORPHAN = undefined as unknown as Node;

/** Shared by all empty fields. */
export const NONE: readonly never[] = [];

export interface UnbuiltBody {
  readonly headerEnd: number;
  build(parent: Node): readonly Statement[];
}

abstract class Definition {
  readonly parent = ORPHAN;
  readonly start: number;
  readonly end: number;
  readonly headerEnd: number;
  readonly #unbuilt: UnbuiltBody;
  #body: readonly Statement[] | undefined;

  constructor(start: number, end: number, body: UnbuiltBody) {
    this.start = start;
    this.end = end;
    this.headerEnd = body.headerEnd;
    this.#unbuilt = body;
  }

  get body(): readonly Statement[] {
    this.#body ??= this.#unbuilt.build(this as Definition as FunctionNode | ClassNode);
    return this.#body;
  }
}

export class FunctionNode extends Definition implements FunctionDef {
  readonly kind = "FunctionDef";

  constructor(
    start: number,
    end: number,
    body: UnbuiltBody,
    readonly isAsync: boolean,
    readonly decorators: readonly Decorator[],
    readonly name: Identifier,
    readonly typeParams: readonly TypeParam[],
    readonly params: Parameters,
    readonly returns: Expression | undefined,
  ) {
    super(start, end, body);
  }
}

export class ClassNode extends Definition implements ClassDef {
  readonly kind = "ClassDef";

  constructor(
    start: number,
    end: number,
    body: UnbuiltBody,
    readonly decorators: readonly Decorator[],
    readonly name: Identifier,
    readonly typeParams: readonly TypeParam[],
    readonly bases: readonly Expression[],
    readonly keywords: readonly Keyword[],
  ) {
    super(start, end, body);
  }
}

export class ConstantNode implements Constant {
  readonly kind = "Constant";
  readonly parent = ORPHAN;
  readonly parens: Span | undefined = undefined;
  readonly #text: string;
  #value: string | undefined;

  constructor(
    readonly start: number,
    readonly end: number,
    readonly type: ConstantType,
    readonly parts: readonly Span[],
    text: string,
  ) {
    this.#text = text;
  }

  get value(): string {
    this.#value ??=
      this.parts.length > 0 ? stringValue(this.#text, this.parts) : this.#text.slice(this.start, this.end);
    return this.#value;
  }
}
