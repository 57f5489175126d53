/**
 * The typed tree. Kinds, fields and extents follow CPython's `ast`, with these differences:
 *
 * - Every name in the source is a node: a `Name` where `ast` has one, else an `Identifier`.
 * - Parameters are one list in source order, and dict entries are pairs.
 * - Extents are UTF-16 offsets into the file's text, whose line ends are all `\n` and which has no byte-order mark.
 *
 * A tree is never changed once built. A function's `body` may be built at its first use, so code that needs only part
 * of a file should descend by offset and leave other bodies alone.
 */

/** A range of text. `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

interface Base<Kind extends string> extends Span {
  readonly kind: Kind;
  readonly parent: Node;
}

interface ExpressionBase<Kind extends string> extends Base<Kind> {
  /** The outermost grouping parentheses around it. Those that belong to a tuple or a generator are in its extent. */
  readonly parens: Span | undefined;
}

export type Context = "load" | "store" | "del";

export interface Module extends Span {
  readonly kind: "Module";
  readonly parent: undefined;
  readonly body: readonly Statement[];
}

/** A name that is no expression: that of a definition, parameter, attribute, keyword, import or capture. */
export interface Identifier extends Base<"Identifier"> {
  /** In NFKC form, as Python compares names. It is not mangled. */
  readonly id: string;
}

/** Its extent starts at `def` or `async`, below the decorators. */
export interface FunctionDef extends Base<"FunctionDef"> {
  readonly isAsync: boolean;
  readonly decorators: readonly Decorator[];
  readonly name: Identifier;
  readonly typeParams: readonly TypeParam[];
  readonly params: Parameters;
  readonly returns: Expression | undefined;
  /** The offset just past the header's colon. */
  readonly headerEnd: number;
  readonly body: readonly Statement[];
}

/** Its extent starts at `class`, below the decorators. */
export interface ClassDef extends Base<"ClassDef"> {
  readonly decorators: readonly Decorator[];
  readonly name: Identifier;
  readonly typeParams: readonly TypeParam[];
  readonly bases: readonly Expression[];
  readonly keywords: readonly Keyword[];
  /** The offset just past the header's colon. */
  readonly headerEnd: number;
  readonly body: readonly Statement[];
}

/** From the `@` to the end of the expression. It lies before its parent's extent. */
export interface Decorator extends Base<"Decorator"> {
  readonly value: Expression;
}

/** A function's extent includes the parentheses. A lambda's is empty, just past `lambda`, when it has none. */
export interface Parameters extends Base<"Parameters"> {
  readonly items: readonly Parameter[];
}

export type ParameterMode = "positional_only" | "ordinary" | "star" | "keyword_only" | "double_star";

/** Its extent includes any stars and the default. The markers `/` and a bare `*` have no node. */
export interface Parameter extends Base<"Parameter"> {
  readonly mode: ParameterMode;
  readonly name: Identifier;
  readonly annotation: Expression | undefined;
  readonly default: Expression | undefined;
}

export interface TypeParam extends Base<"TypeParam"> {
  readonly stars: 0 | 1 | 2;
  readonly name: Identifier;
  readonly bound: Expression | undefined;
  readonly default: Expression | undefined;
}

export interface Return extends Base<"Return"> {
  readonly value: Expression | undefined;
}

export interface Delete extends Base<"Delete"> {
  readonly targets: readonly Expression[];
}

export interface Assign extends Base<"Assign"> {
  readonly targets: readonly Expression[];
  readonly value: Expression;
}

export interface AugAssign extends Base<"AugAssign"> {
  readonly target: Expression;
  readonly op: BinaryOperator;
  readonly value: Expression;
}

export interface AnnAssign extends Base<"AnnAssign"> {
  readonly target: Expression;
  readonly annotation: Expression;
  readonly value: Expression | undefined;
}

export interface TypeAlias extends Base<"TypeAlias"> {
  readonly name: Name;
  readonly typeParams: readonly TypeParam[];
  readonly value: Expression;
}

export interface For extends Base<"For"> {
  readonly isAsync: boolean;
  readonly target: Expression;
  readonly iter: Expression;
  readonly body: readonly Statement[];
  readonly orelse: readonly Statement[];
}

export interface While extends Base<"While"> {
  readonly test: Expression;
  readonly body: readonly Statement[];
  readonly orelse: readonly Statement[];
}

export interface If extends Base<"If"> {
  /** It is spelled `elif`, and is all of its parent's `orelse`. */
  readonly isElif: boolean;
  readonly test: Expression;
  readonly body: readonly Statement[];
  readonly orelse: readonly Statement[];
}

export interface With extends Base<"With"> {
  readonly isAsync: boolean;
  readonly items: readonly WithItem[];
  readonly body: readonly Statement[];
}

export interface WithItem extends Base<"WithItem"> {
  readonly value: Expression;
  readonly target: Expression | undefined;
}

export interface Match extends Base<"Match"> {
  readonly subject: Expression;
  readonly cases: readonly MatchCase[];
}

export interface MatchCase extends Base<"MatchCase"> {
  readonly pattern: Pattern;
  readonly guard: Expression | undefined;
  readonly body: readonly Statement[];
}

export interface Raise extends Base<"Raise"> {
  readonly exception: Expression | undefined;
  readonly cause: Expression | undefined;
}

export interface Try extends Base<"Try"> {
  /** Its handlers are `except*`. */
  readonly isStar: boolean;
  readonly body: readonly Statement[];
  readonly handlers: readonly ExceptHandler[];
  readonly orelse: readonly Statement[];
  readonly finalbody: readonly Statement[];
}

export interface ExceptHandler extends Base<"ExceptHandler"> {
  readonly type: Expression | undefined;
  readonly name: Identifier | undefined;
  readonly body: readonly Statement[];
}

export interface Assert extends Base<"Assert"> {
  readonly test: Expression;
  readonly message: Expression | undefined;
}

export interface Import extends Base<"Import"> {
  readonly names: readonly Alias[];
}

export interface ImportFrom extends Base<"ImportFrom"> {
  /** The number of leading dots. */
  readonly level: number;
  /** The parts of the dotted name; none in `from . import x`. */
  readonly module: readonly Identifier[];
  readonly names: readonly Alias[];
}

export interface Alias extends Base<"Alias"> {
  /** The parts of the dotted name; none for `*`. */
  readonly name: readonly Identifier[];
  readonly asname: Identifier | undefined;
}

export interface Global extends Base<"Global"> {
  readonly names: readonly Identifier[];
}

export interface Nonlocal extends Base<"Nonlocal"> {
  readonly names: readonly Identifier[];
}

export interface Expr extends Base<"Expr"> {
  readonly value: Expression;
}

export interface Pass extends Base<"Pass"> {}
export interface Break extends Base<"Break"> {}
export interface Continue extends Base<"Continue"> {}

export type BinaryOperator = "+" | "-" | "*" | "@" | "/" | "//" | "%" | "**" | "<<" | ">>" | "|" | "^" | "&";
export type CompareOperator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "is" | "is not" | "in" | "not in";

export interface BoolOp extends ExpressionBase<"BoolOp"> {
  readonly op: "and" | "or";
  readonly values: readonly Expression[];
}

export interface NamedExpr extends ExpressionBase<"NamedExpr"> {
  readonly target: Name;
  readonly value: Expression;
}

export interface BinOp extends ExpressionBase<"BinOp"> {
  readonly left: Expression;
  readonly op: BinaryOperator;
  readonly right: Expression;
}

export interface UnaryOp extends ExpressionBase<"UnaryOp"> {
  readonly op: "not" | "+" | "-" | "~";
  readonly operand: Expression;
}

export interface Lambda extends ExpressionBase<"Lambda"> {
  readonly params: Parameters;
  readonly body: Expression;
}

export interface IfExp extends ExpressionBase<"IfExp"> {
  readonly body: Expression;
  readonly test: Expression;
  readonly orelse: Expression;
}

export interface Dict extends ExpressionBase<"Dict"> {
  readonly entries: readonly DictEntry[];
}

export interface DictEntry extends Base<"DictEntry"> {
  /** Undefined for `**value`. */
  readonly key: Expression | undefined;
  readonly value: Expression;
}

export interface SetDisplay extends ExpressionBase<"Set"> {
  readonly elts: readonly Expression[];
}

export interface ListComp extends ExpressionBase<"ListComp"> {
  readonly elt: Expression;
  readonly generators: readonly ComprehensionFor[];
}

export interface SetComp extends ExpressionBase<"SetComp"> {
  readonly elt: Expression;
  readonly generators: readonly ComprehensionFor[];
}

/** Its extent includes its parentheses, also those of a call whose only argument it is. */
export interface GeneratorExp extends ExpressionBase<"GeneratorExp"> {
  readonly elt: Expression;
  readonly generators: readonly ComprehensionFor[];
}

export interface DictComp extends ExpressionBase<"DictComp"> {
  readonly key: Expression;
  readonly value: Expression;
  readonly generators: readonly ComprehensionFor[];
}

export interface ComprehensionFor extends Base<"ComprehensionFor"> {
  readonly isAsync: boolean;
  readonly target: Expression;
  readonly iter: Expression;
  readonly ifs: readonly Expression[];
}

export interface Await extends ExpressionBase<"Await"> {
  readonly value: Expression;
}

export interface Yield extends ExpressionBase<"Yield"> {
  readonly value: Expression | undefined;
}

export interface YieldFrom extends ExpressionBase<"YieldFrom"> {
  readonly value: Expression;
}

export interface Compare extends ExpressionBase<"Compare"> {
  readonly left: Expression;
  readonly ops: readonly CompareOperator[];
  readonly comparators: readonly Expression[];
}

export interface Call extends ExpressionBase<"Call"> {
  readonly func: Expression;
  /** The offset of the opening parenthesis of the arguments. */
  readonly open: number;
  readonly args: readonly Expression[];
  readonly keywords: readonly Keyword[];
}

export interface Keyword extends Base<"Keyword"> {
  /** Undefined for `**value`. */
  readonly name: Identifier | undefined;
  readonly value: Expression;
}

/** An f-string, or adjacent strings of which one is. Its plain text has no node. */
export interface JoinedStr extends ExpressionBase<"JoinedStr"> {
  /** Each string token, with its prefix and quotes. */
  readonly parts: readonly Span[];
  readonly fields: readonly FormattedValue[];
}

export interface TemplateStr extends ExpressionBase<"TemplateStr"> {
  readonly parts: readonly Span[];
  readonly fields: readonly FormattedValue[];
}

/** A field of an f-string or a t-string, from `{` to `}`. */
export interface FormattedValue extends Base<"FormattedValue"> {
  readonly value: Expression;
  /** As in `{x=}`, which prints the expression's own text. */
  readonly isSelfDocumenting: boolean;
  /** The fields nested in its format spec. */
  readonly specFields: readonly FormattedValue[];
}

export type ConstantType = "str" | "bytes" | "int" | "float" | "complex" | "bool" | "None" | "Ellipsis";

export interface Constant extends ExpressionBase<"Constant"> {
  readonly type: ConstantType;
  /** For `str` and `bytes`, the contents with escapes undone and parts joined. Otherwise the source text. */
  readonly value: string;
  /** For `str` and `bytes`, each string token with its prefix and quotes. Otherwise empty. */
  readonly parts: readonly Span[];
}

export interface Attribute extends ExpressionBase<"Attribute"> {
  readonly value: Expression;
  readonly attr: Identifier;
  readonly context: Context;
}

export interface Subscript extends ExpressionBase<"Subscript"> {
  readonly value: Expression;
  readonly slice: Expression;
  readonly context: Context;
}

export interface Starred extends ExpressionBase<"Starred"> {
  readonly value: Expression;
  readonly context: Context;
}

export interface Name extends ExpressionBase<"Name"> {
  /** In NFKC form, as Python compares names. It is not mangled. */
  readonly id: string;
  /** The target of `+=` is `store`, as in `ast`, though it is read too. */
  readonly context: Context;
}

export interface List extends ExpressionBase<"List"> {
  readonly elts: readonly Expression[];
  readonly context: Context;
}

export interface Tuple extends ExpressionBase<"Tuple"> {
  readonly elts: readonly Expression[];
  readonly context: Context;
  /** Its extent starts and ends with its own parentheses. */
  readonly isParenthesized: boolean;
}

export interface Slice extends ExpressionBase<"Slice"> {
  readonly lower: Expression | undefined;
  readonly upper: Expression | undefined;
  readonly step: Expression | undefined;
}

export interface MatchValue extends Base<"MatchValue"> {
  readonly value: Expression;
}

export interface MatchSingleton extends Base<"MatchSingleton"> {
  readonly value: "None" | "True" | "False";
}

export interface MatchSequence extends Base<"MatchSequence"> {
  readonly patterns: readonly Pattern[];
}

export interface MatchMapping extends Base<"MatchMapping"> {
  readonly keys: readonly Expression[];
  readonly patterns: readonly Pattern[];
  readonly rest: Identifier | undefined;
}

export interface MatchClass extends Base<"MatchClass"> {
  readonly cls: Expression;
  readonly patterns: readonly Pattern[];
  readonly keywords: readonly MatchKeyword[];
}

export interface MatchKeyword extends Base<"MatchKeyword"> {
  readonly name: Identifier;
  readonly pattern: Pattern;
}

export interface MatchStar extends Base<"MatchStar"> {
  /** Undefined for `*_`. */
  readonly name: Identifier | undefined;
}

export interface MatchAs extends Base<"MatchAs"> {
  readonly pattern: Pattern | undefined;
  /** Undefined for `_`. */
  readonly name: Identifier | undefined;
}

export interface MatchOr extends Base<"MatchOr"> {
  readonly patterns: readonly Pattern[];
}

export type Statement =
  | FunctionDef
  | ClassDef
  | Return
  | Delete
  | Assign
  | AugAssign
  | AnnAssign
  | TypeAlias
  | For
  | While
  | If
  | With
  | Match
  | Raise
  | Try
  | Assert
  | Import
  | ImportFrom
  | Global
  | Nonlocal
  | Expr
  | Pass
  | Break
  | Continue;

export type Comprehension = ListComp | SetComp | DictComp | GeneratorExp;

export type Expression =
  | BoolOp
  | NamedExpr
  | BinOp
  | UnaryOp
  | Lambda
  | IfExp
  | Dict
  | SetDisplay
  | Comprehension
  | Await
  | Yield
  | YieldFrom
  | Compare
  | Call
  | JoinedStr
  | TemplateStr
  | Constant
  | Attribute
  | Subscript
  | Starred
  | Name
  | List
  | Tuple
  | Slice;

export type Pattern =
  MatchValue | MatchSingleton | MatchSequence | MatchMapping | MatchClass | MatchStar | MatchAs | MatchOr;

export type Node =
  | Module
  | Statement
  | Expression
  | Pattern
  | Identifier
  | Decorator
  | Parameters
  | Parameter
  | TypeParam
  | WithItem
  | MatchCase
  | ExceptHandler
  | Alias
  | DictEntry
  | ComprehensionFor
  | Keyword
  | FormattedValue
  | MatchKeyword;

export type NodeOf<Kind extends Node["kind"]> = Extract<Node, { kind: Kind }>;

/** Any name in the source. */
export type NameToken = Name | Identifier;

export interface SyntaxProblem {
  readonly offset: number;
  readonly message: string;
  /** Python will not compile it, though the tree is whole and its names resolve: an unreachable `case`, say. */
  readonly isMinor?: true;
}

/**
 * What parsing gives. It never fails. A line with an error is mended and kept: where it lacks a name or an operand
 * (`self.`, `if x >`), the tree has an `Identifier` or a `Name` of no width whose `id` is empty. A block may be empty.
 */
export interface Parsed {
  readonly module: Module;
  readonly errors: readonly SyntaxProblem[];
  /** Each from its `#` to the end of its line, in order. */
  readonly comments: readonly Span[];
}

/** Replaces a range of text. */
export interface TextEdit extends Span {
  readonly text: string;
}
