/** Which argument of a call goes to which parameter. */
import type { Call, Expression, Keyword, Parameter, Parameters } from "../../syntax/ast.ts";

export interface BoundArguments {
  /** The positional argument or the keyword of each named parameter that surely has one. */
  readonly given: ReadonlyMap<Parameter, Expression | Keyword>;
  /** The named parameters with no argument in `given` that a `*value` or a `**value` may fill. */
  readonly unknown: ReadonlySet<Parameter>;
  /** The named parameters that surely get no argument. Skipped ones are not among them. */
  readonly omitted: readonly Parameter[];
  /** What no named parameter surely takes: the surplus, for `*args`, and everything from the first `*value` on. */
  readonly extraPositional: readonly Expression[];
  /** The same for `**kwargs`, with each `**value`. */
  readonly extraKeywords: readonly Keyword[];
  /** Python would surely raise: an argument is missing, given twice, or has no parameter. */
  readonly isMismatch: boolean;
}

/** The arguments of a call, with whatever stands for each. */
export interface CallShape<Positional, Named> {
  /** Those before the first `*value`. */
  readonly positional: readonly Positional[];
  readonly keywords: ReadonlyMap<string, Named>;
  readonly hasStar: boolean;
  readonly hasDoubleStar: boolean;
}

export interface Matching<Positional, Named> {
  readonly given: Map<Parameter, Positional | Named>;
  readonly unknown: Set<Parameter>;
  readonly omitted: Parameter[];
  readonly extraPositional: readonly Positional[];
  readonly extraKeywords: Named[];
  readonly isMismatch: boolean;
}

export function isPositional({ mode }: Parameter): boolean {
  return mode === "positional_only" || mode === "ordinary";
}

export function takesKeyword({ mode }: Parameter): boolean {
  return mode === "ordinary" || mode === "keyword_only";
}

export function matchArguments<Positional, Named>(
  { items }: Parameters,
  call: CallShape<Positional, Named>,
  skipped: number,
): Matching<Positional, Named> {
  const named = items.filter((each, index) => (isPositional(each) && index >= skipped) || each.mode === "keyword_only");
  const positional = named.filter(isPositional);
  const given = new Map<Parameter, Positional | Named>();
  for (const [index, argument] of call.positional.entries()) {
    const parameter = positional[index];
    if (parameter) given.set(parameter, argument);
  }
  const extraPositional = call.positional.slice(positional.length);
  const extraKeywords: Named[] = [];
  let isMismatch = extraPositional.length > 0 && !items.some(({ mode }) => mode === "star");
  for (const [name, argument] of call.keywords) {
    const parameter = named.find((each) => takesKeyword(each) && each.name.id === name);
    isMismatch ||= parameter ? given.has(parameter) : !items.some(({ mode }) => mode === "double_star");
    if (parameter && !given.has(parameter)) given.set(parameter, argument);
    else extraKeywords.push(argument);
  }
  const rest = named.filter((each) => !given.has(each));
  const unknown = new Set(
    rest.filter((each) => (call.hasStar && isPositional(each)) || (call.hasDoubleStar && takesKeyword(each))),
  );
  const omitted = rest.filter((each) => !unknown.has(each));
  isMismatch ||= omitted.some((each) => !each.default);
  return { given, unknown, omitted, extraPositional, extraKeywords, isMismatch };
}

/** `skipped` is the number of leading parameters that Python fills itself, as it does `self`. */
export function bindArguments(params: Parameters, call: Call, skipped: number): BoundArguments {
  const star = call.args.findIndex(({ kind }) => kind === "Starred");
  const positional = star < 0 ? call.args : call.args.slice(0, star);
  const keywords = new Map(call.keywords.flatMap((each) => (each.name ? [[each.name.id, each] as const] : [])));
  const unpacked = call.keywords.filter(({ name }) => !name);
  const shape = { positional, keywords, hasStar: star >= 0, hasDoubleStar: unpacked.length > 0 };
  const matching = matchArguments(params, shape, skipped);
  return {
    ...matching,
    extraPositional: [...matching.extraPositional, ...call.args.slice(positional.length)],
    extraKeywords: [...matching.extraKeywords, ...unpacked].sort((a, b) => a.start - b.start),
  };
}

/** The value of an entry of `given`. */
export function argumentValue(argument: Expression | Keyword): Expression {
  return argument.kind === "Keyword" ? argument.value : argument;
}

/** The named parameter that surely takes `value`, which is an argument of the call or the value of its keyword. */
export function parameterTaking({ given }: BoundArguments, value: Expression): Parameter | undefined {
  return [...given].find(([, argument]) => argumentValue(argument) === value)?.[0];
}
