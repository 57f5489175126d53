// What turns @lezer/python's grammar, which serves highlighting, into an exact LR(1) grammar of one logical line.
// A capitalised rule is lowered by the function of that name in src/syntax/parser/lower-*.ts, if there is one.

class Grammar {
  constructor(text) {
    this.text = text;
  }

  #only(part, found) {
    if (found.length !== 1)
      throw new Error(`@lezer/python's grammar has ${found.length} matches for ${part}, not one.`);
    return found[0].index;
  }

  #find(part) {
    return this.#only(part, [...this.text.matchAll(new RegExp(part.replace(/[^\w\s]/g, "\\$&"), "g"))]);
  }

  #splice(start, end, text) {
    this.text = this.text.slice(0, start) + text + this.text.slice(end);
  }

  replace(part, text) {
    const start = this.#find(part);
    this.#splice(start, start + part.length, text);
  }

  dropFrom(part) {
    this.#splice(this.#find(part), this.text.length, "");
  }

  /** Replaces a whole rule, which runs up to the next line that starts a rule. */
  rule(name, text) {
    const start = this.#only(name, [...this.text.matchAll(new RegExp(`^${name}\\b`, "gm"))]);
    const length = this.text.slice(start).search(/\n[^\s}]|$/);
    this.#splice(start, start + length, `${text}\n`);
  }

  drop(...names) {
    for (const name of names) this.rule(name, "");
  }

  add(text) {
    this.text += `\n${text}\n`;
  }
}

/** Our lexer reads tokens, strings and indentation by CPython's rules. */
function tokens(grammar) {
  grammar.dropFrom("// FIXME Is it possible");
  grammar.replace("@skip { space | newlineBracketed | Comment | blankLine }", "");
  grammar.text = grammar.text.replace(/(?:Arith|Bit|Assign|Logic)Op\{([^}]*)\}/g, "($1)");
  grammar.add(`
VariableName { identifier }
Identifier { identifier }
dottedName { Identifier ("." Identifier)* }
Number { integer | float | imaginary }
Singleton { kw<"None"> | kw<"True"> | kw<"False"> }
String { string | bytes }
FormatString { formatStart FormatReplacement* formatEnd }
FormatReplacement { "{" assigned "="? conversion? (specColon FormatReplacement*)? "}" }
strings { String | FormatString | ContinuedString { (String | FormatString) (String | FormatString)+ } }`);
}

/** Each logical line is parsed alone, so that an error cannot spread. blocks.ts puts the lines together. */
function lines(grammar) {
  grammar.replace("@top Script { statement* }", "@top Line { statement }");
  grammar.rule("statement", "statement { simpleStatement | Header (simpleStatement | newline) | Decorator newline }");
  grammar.rule("simpleStatement", `simpleStatement { smallStatement (";" smallStatement)* ";"? newline }`);
  grammar.rule("Decorator", `Decorator { "@" testNamed }`);
  grammar.drop("FunctionDefinition", "ClassDefinition", "MatchStatement", "MatchClause", "IfStatement");
  grammar.drop("TryStatement", "WithStatement", "elseClause", "Body");
  grammar.rule(
    "compoundStatement",
    `Header {
  (kw<"if"> | kw<"elif"> | kw<"while">) testNamed ":" |
  (kw<"else"> | kw<"try"> | kw<"finally">) ":" |
  kw<"async">? kw<"for"> targets kw<"in"> expressions ":" |
  kw<"except"> ("*"? tupleOf<test> (kw<"as"> Identifier)?)? ":" |
  kw<"async">? kw<"with"> (WithItem ("," WithItem)* | withParenL commaSep<WithItem> ")") ":" |
  kw<"async">? kw<"def"> Identifier TypeParamList? ParamList ("->" test)? ":" |
  kw<"class"> Identifier TypeParamList? ArgList? ":" |
  skw<"match"> tupleOf<testNamed | Starred> ":" |
  skw<"case"> (patternItem | OpenSequencePattern { several<patternItem> }) (kw<"if"> testNamed)? ":"
}
WithItem { test (kw<"as"> (expression | Starred))? }`,
  );
}

/** Python 2's forms go, and what `ast` has a node for gets a rule. */
function statements(grammar) {
  grammar.replace("  PrintStatement { printKeyword test } |\n", "");
  grammar.replace("  YieldStatement { yield } |\n", "");
  grammar.replace("ExpressionStatement { expressions }", "ExpressionStatement { assigned }");
  grammar.replace(
    `AssignStatement { expressions (TypeDef? (("=") (YieldExpression | expressions))+ | TypeDef) }`,
    `AssignStatement { expressions ("=" assigned)+ } | AnnotatedStatement { expressions TypeDef ("=" assigned)? }`,
  );
  grammar.replace("UpdateOp (YieldExpression | commaSep<test>)", "updateOp assigned");
  grammar.replace(`kw<"return"> commaSep<test | "*" expression>?`, `kw<"return"> expressions?`);
  grammar.replace(` | ("," test ("," test)?))?)?`, ")?)?");
  grammar.replace("commaSep<VariableName>", `Identifier ("," Identifier)*`);
  grammar.replace(`kw<"assert"> commaSep<test>`, `kw<"assert"> test ("," test)?`);
  grammar.replace(`kw<"import"> (importList | importedNames) |`, `kw<"import"> importedNames |`);
  grammar.replace(`("*" | importList | importedNames)`, `(StarAlias { "*" } | importList | importedNames)`);
  grammar.rule("importedNames", `importedNames { Alias ("," Alias)* }\nAlias { dottedName (kw<"as"> Identifier)? }`);
  grammar.rule("importList", `importList { "(" commaSep<Alias> ")" }`);
  grammar.rule(
    "expressions",
    `expressions { tupleOf<test | Starred> }
assigned { YieldExpression | expressions }
targets { tupleOf<expression | Starred> }
tupleOf<item> { item | BareTuple { several<item> } }
several<item> { item (("," item)+ ","? | ",") }`,
  );
}

/** Type parameters have defaults, `*args: *Ts` is an annotation, and a lambda takes `/` and a last comma. */
function parameters(grammar) {
  const stars = `("*" | "**")?`;
  grammar.rule("TypeParam", `TypeParam { ${stars} Identifier TypeDef? ("=" (test | Starred))? }`);
  grammar.rule("param", `param { Parameter { ${stars} Identifier (":" (test | Starred))? ("=" test)? } | "*" | "/" }`);
  grammar.rule("lambdaParam", `lambdaParam { Parameter { ${stars} Identifier ("=" test)? } | "*" | "/" }`);
  grammar.rule("lambdaParams", "lambdaParams[@name=ParamList] { commaSep<lambdaParam>? }");
}

/** The stock grammar reads `not a and b` as `not (a and b)`, and `await a + b` as `await (a + b)`. */
function precedence(grammar) {
  grammar.replace("  trail,\n", "  trail,\n  await,\n");
  grammar.replace(`kw<"await"> expression`, `kw<"await"> !await expression`);
  grammar.replace(",\n  compare @left,\n  as @left,\n  and @left,\n  or @left,\n  parenWith @cut", "");
  grammar.drop("binaryTest", "unaryTest", "testNoCond");
  grammar.rule(
    "testInner",
    `testInner { conjunction | BooleanExpression { conjunction (kw<"or"> conjunction)+ } }
conjunction { inversion | BooleanExpression { inversion (kw<"and"> inversion)+ } }
inversion {
  expression |
  UnaryExpression { kw<"not"> inversion } |
  Comparison { expression ((compareOp | kw<"not">? kw<"in"> | kw<"is"> kw<"not">?) expression)+ }
}`,
  );
}

/** Stars and `:=` are allowed where Python allows them, and each part that `ast` has a node for gets a rule. */
function expressions(grammar) {
  grammar.replace(`"." PropertyName) }`, `"." Identifier) }`);
  grammar.replace(
    `String | FormatString |
  ContinuedString { (String | FormatString) (String | FormatString)+ } |
  "..." |
  kw<"None"> |
  @specialize[@name=Boolean]<identifier, "True" | "False">`,
    `strings | Ellipsis { "..." } | Singleton`,
  );
  grammar.rule("Subscript", `Subscript { "[" tupleOf<testNamed | Slice | starredTest> "]" }`);
  grammar.rule("Slice", `Slice { test? ":" test? (":" test?)? }`);
  grammar.replace(`commaSep<test ":" test | "**" expression>?`, "commaSep<DictEntry>?");
  grammar.replace(`(test ":" test | "**" expression) compFor`, "DictEntry compFor");
  grammar.replace(`"{" commaSep<test | "*" expression> "}"`, `"{" commaSep<testNamed | "*" expression> "}"`);
  grammar.replace(`"{" (test | "*" expression) compFor`, `"{" (testNamed | "*" expression) compFor`);
  grammar.rule("yield", `yield { kw<"yield"> (kw<"from"> test | expressions)? }`);
  grammar.rule(
    "argument",
    `argument {
  testNamed | starredTest | BareGenerator { (testNamed | starredTest) compFor } |
  Keyword { Identifier "=" test | "**" test }
}`,
  );
  grammar.drop("compIf");
  grammar.rule(
    "compFor",
    `compFor { ComprehensionFor { kw<"async">? kw<"for"> targets kw<"in"> testInner (kw<"if"> testInner)* }+ }`,
  );
  grammar.text = grammar.text.replaceAll(`"*" expression`, "Starred");
  grammar.add(`
Starred { "*" expression }
starredTest[@name=Starred] { "*" test }
DictEntry { test ":" test | "**" expression }`);
}

/** `as` binds more loosely than `|`, brackets may be empty, and a value in a pattern is an expression. */
function patterns(grammar) {
  grammar.rule(
    "pattern",
    `pattern { alternatives | AsPattern { alternatives kw<"as"> Identifier } }
alternatives { closedPattern | OrPattern { closedPattern ("|" closedPattern)+ } }
patternItem { pattern | StarPattern { "*" Identifier } }
closedPattern {
  CapturePattern { Identifier } |
  ValuePattern { patternValue } |
  GroupPattern { "(" pattern ")" } |
  SequencePattern |
  MappingPattern |
  ClassPattern { (VariableName | AttributePattern) PatternArgList }
}`,
  );
  grammar.rule("AttributePattern", `AttributePattern { (VariableName | AttributePattern) "." Identifier }`);
  grammar.rule(
    "LiteralPattern",
    `patternValue { signed | ComplexLiteral { signed ("+" | "-") Number } | strings | Singleton | AttributePattern }
signed { Number | UnaryExpression { "-" Number } }`,
  );
  grammar.replace(`KeywordPattern { VariableName "=" pattern }>`, `KeywordPattern { Identifier "=" pattern }>?`);
  grammar.rule("SequencePattern", `SequencePattern { "[" commaSep<patternItem>? "]" | "(" several<patternItem>? ")" }`);
  grammar.rule("MappingPattern", `MappingPattern { "{" commaSep<"**" Identifier | patternValue ":" pattern>? "}" }`);
}

/** Throws unless each amendment finds exactly one place, so an upgrade of the package cannot slip past. */
export function amend(stock) {
  const grammar = new Grammar(stock);
  for (const step of [tokens, lines, statements, parameters, precedence, patterns, expressions]) step(grammar);
  return grammar.text;
}
