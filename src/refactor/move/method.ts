/** Moves a method's body to the class of an attribute. The old method stays, and calls the new one. */

import { relative } from "node:path";
import { EditBuilder } from "../../edits/builder.ts";
import { block, type Code, concat, joined, NewBinding, nameFor, plain } from "../../edits/code.ts";
import { copy, placeOfStatements, type Substitution } from "../../edits/copy.ts";
import { FreshNames } from "../../edits/fresh-names.ts";
import { codeOf } from "../../edits/imports/placement.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { quote, refuse, refuseIfBroken } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { PyClass } from "../../semantics/classes/class.ts";
import { methodKind } from "../../semantics/classes/members.ts";
import { suspensionsIn } from "../../semantics/flow/range.ts";
import { isProgram } from "../../semantics/loading/programs.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import { scopeOf } from "../../semantics/scopes/scope.ts";
import { frameOf, owningClass, storedName, variableOf } from "../../semantics/scopes/variables.ts";
import type { ClassDef, FunctionDef, NameToken, Parameter } from "../../syntax/ast.ts";
import { isDunder, mangle } from "../../syntax/names.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { obstacleToNewMember } from "../new-members.ts";
import { Resources } from "../resources.ts";
import { firstThatWorks } from "./attempts.ts";
import { classOfAttribute } from "./attribute-class.ts";
import { refuseIfSetLate } from "./attribute-timing.ts";
import { type Lateness, mustWait } from "./late-imports.ts";
import { repairsForNewFile } from "./new-file.ts";

/** At first, no import waits. */
const WAYS: readonly [undefined, ...Lateness[]] = [undefined, {}, { isSweeping: true }];

export interface Method {
  readonly method: FunctionDef;
  readonly owner: ClassDef;
  readonly self: Parameter;
}

export function methodOf(snapshot: Snapshot, method: FunctionDef): Method | Refusal {
  const owner = owningClass(method);
  const [self] = method.params.items;
  const kind = methodKind(snapshot, method);
  if (!snapshot.isProject(fileOf(method).path)) return refuse(`${quote(method.name)} is defined outside the project.`);
  if (!owner || kind === "static" || kind === "class" || !self || !/^(ordinary|positional_only)$/.test(self.mode))
    return refuse(`${quote(method.name)} has no instance, so there is no attribute to move it to.`, method.name);
  return { method, owner, self };
}

export function moveMethod(
  snapshot: Snapshot,
  target: Method,
  attribute: string,
  chosenName: string,
): ChangeSet | Refusal {
  const { method, owner } = target;
  const name = chosenName || method.name.id;
  const found = classOfAttribute(snapshot, owner, attribute);
  if (found instanceof Refusal) return found;
  const { cls, unknown } = found;
  const to = fileOf(cls.node);
  const body = method.body.flatMap(tokensIn);
  const repairs =
    refuseIfBroken(to, relative(snapshot.root, to.path)) ??
    refuseIfTaken(snapshot, cls, name) ??
    refuseIfSetLate(snapshot, owner, method, attribute) ??
    refuseIfTied(snapshot, target, cls, body) ??
    repairsForNewFile(snapshot, body, fileOf(method), to);
  if (repairs instanceof Refusal) return repairs;
  const usesSelf = body.some((token) => isSelf(target, token) || isBareSuper(target, token));

  return firstThatWorks(
    `Move method ${method.name.id} to ${cls.name}.${name}`,
    new Resources(),
    WAYS,
    (way, lessons) => {
      const edits = new EditBuilder(snapshot);
      const imports = new ImportWriter(
        edits,
        (file, spec) => way !== undefined && mustWait(snapshot, file, spec, way, lessons),
      );
      const host = usesSelf
        ? new NewBinding(new FreshNames(snapshot, method.body[0] ?? method).take("host"))
        : undefined;
      edits.append(cls.node, newMethod(imports, target, { cls, name, host }, repairs), { spaced: true });
      delegate(edits, target, `${target.self.name.id}.${attribute}.${mangle(name, cls.name)}`, usesSelf);
      imports.removeIfUnused(body);
      imports.flush();
      if (unknown) edits.warn(`This value of \`${attribute}\` is taken to be a \`${cls.name}\` too.`, unknown);
      return { edits, late: [] };
    },
  );
}

function isSelf({ self }: Method, token: NameToken): boolean {
  return variableOf(token) === variableOf(self.name);
}

/** The `super` of a `super()` in the method's own code. */
function isBareSuper({ method }: Method, token: NameToken): boolean {
  const { parent } = token;
  const isCalled = token.id === "super" && parent.kind === "Call" && parent.func === token && parent.args.length === 0;
  return isCalled && !variableOf(token) && frameOf(scopeOf(token)).node === method;
}

interface Landing {
  readonly cls: PyClass;
  readonly name: string;
  /** The parameter that takes the old `self`, if the body needs it. */
  readonly host: NewBinding | undefined;
}

function newMethod(
  imports: ImportWriter,
  target: Method,
  { cls, name, host }: Landing,
  repairs: readonly Substitution[],
): Code {
  const { method, owner, self } = target;
  const body = method.body.flatMap(tokensIn);
  const others = method.params.items.slice(1);
  // A default is evaluated once, and the old method passes it on. Only a constant can be repeated.
  const keepsDefaults = others.every((each) => !each.default || each.default.kind === "Constant");
  const annotations = [method.returns, ...others.map(({ annotation }) => annotation)].filter(
    (each) => each !== undefined,
  );
  const keepsAnnotations = annotations.flatMap(tokensIn).every((token) => isPortable(token, target, cls));
  const header = [...method.typeParams, ...(keepsAnnotations ? annotations : [])].flatMap(tokensIn);
  const substitutions = [
    ...imports.carry([...header, ...body], cls.node),
    ...repairs,
    ...body.flatMap((token): Substitution[] => {
      if (host && isSelf(target, token)) return [[token, nameFor(host)]];
      if (host && isBareSuper(target, token))
        return [[token.parent, concat("super(", nameFor(owner.name), ", ", nameFor(host), ")")]];
      // Python mangles a private name by the class that it stands in.
      const isPrivate =
        token.kind === "Identifier" && token.parent.kind === "Attribute" && storedName(token) !== token.id;
      return isPrivate && scopeOf(token).className === owner.name.id ? [[token, plain(storedName(token))]] : [];
    }),
  ];
  const parameter = (each: Parameter): Code => {
    // A keyword `host` that `**` collects must not meet the new parameter.
    const closes = self.mode === "ordinary" && others.at(-1)?.mode === "double_star" ? ["/"] : [];
    if (each === self) return joined([self.name.id, ...(host ? [nameFor(host), ...closes] : [])], ", ");
    const annotation =
      keepsAnnotations && each.annotation ? concat(": ", copy(each.annotation, substitutions)) : undefined;
    const value = keepsDefaults && each.default ? concat(annotation ? " = " : "=", copy(each.default)) : "";
    return concat(STARS[each.mode] ?? "", copy(each.name), annotation ?? "", value);
  };
  const typeParams = method.typeParams.map((each) => copy(each, substitutions));
  const signature = concat(
    `${method.isAsync ? "async " : ""}def ${name}`,
    typeParams.length > 0 ? concat("[", joined(typeParams, ", "), "]") : "",
    concat("(", withMarkers(method.params.items, parameter), ")"),
    keepsAnnotations && method.returns ? concat(" -> ", copy(method.returns, substitutions)) : "",
    ":",
  );
  return block(signature, copy(placeOfStatements(method.body, { withCommentsAbove: true }), substitutions));
}

const STARS: Partial<Record<Parameter["mode"], string>> = { star: "*", double_star: "**" };

function withMarkers(parameters: readonly Parameter[], write: (parameter: Parameter) => Code): Code {
  const parts = parameters.flatMap((each, index) => {
    const [previous, next] = [parameters[index - 1]?.mode, parameters[index + 1]?.mode];
    const star = each.mode === "keyword_only" && previous !== "keyword_only" && previous !== "star";
    return [
      ...(star ? ["*"] : []),
      write(each),
      ...(each.mode === "positional_only" && next !== "positional_only" ? ["/"] : []),
    ];
  });
  return joined(parts, ", ");
}

function delegate(edits: EditBuilder, { method, self }: Method, callee: string, passesSelf: boolean): void {
  const isGenerator = suspensionsIn(method.body).yields.length > 0;
  const hasStar = method.params.items.some(({ mode }) => mode === "star");
  const passed = method.params.items
    .slice(1)
    .map(({ mode, name: { id }, default: value }) =>
      mode === "keyword_only" || (mode === "ordinary" && value && !hasStar)
        ? `${id}=${id}`
        : `${STARS[mode] ?? ""}${id}`,
    );
  const call = `${callee}(${[...(passesSelf ? [self.name.id] : []), ...passed].join(", ")})`;
  const code = plain(`return ${method.isAsync && !isGenerator ? "await " : ""}${call}`);
  // Calling an asynchronous generator gives its result at once, with nothing to await.
  if (method.isAsync && isGenerator) {
    const file = fileOf(method);
    edits.replace({ file, start: method.start, end: file.text.indexOf("def", method.start) }, "");
  }
  const statements = codeOf(method);
  const [docstring] = method.body;
  if (statements.length > 0)
    edits.replaceStatements(statements, code, placeOfStatements(statements, { withCommentsAbove: true }));
  else if (docstring) edits.insertAfter(docstring, code);
}

/** An annotation's name that is surely defined by the time that the new class is. */
function isPortable(token: NameToken, { method }: Method, cls: PyClass): boolean {
  const variable = variableOf(token);
  if (token.id === "Self" || variable?.scope.kind === "class") return false;
  if (variable?.scope.kind !== "module") return !variable || variable.scope.node === method;
  const isSameFile = fileOf(token) === fileOf(cls.node);
  return variable.bindings.every(({ kind, node }) => (isSameFile ? node.end <= cls.node.start : kind === "import"));
}

function refuseIfTaken(snapshot: Snapshot, cls: PyClass, name: string): Refusal | undefined {
  if (isDunder(name))
    return refuse(`Python would call \`${cls.name}.${name}\` by itself. Give the new method another name.`);
  return obstacleToNewMember(snapshot, cls, name);
}

function refuseIfTied(
  snapshot: Snapshot,
  target: Method,
  cls: PyClass,
  body: readonly NameToken[],
): Refusal | undefined {
  const { method, owner } = target;
  const file = fileOf(method);
  const isElsewhere = file !== fileOf(cls.node);
  for (const token of body) {
    const variable = variableOf(token);
    const isOfClass = token.kind === "Name" && !variable && scopeOf(token).className === owner.name.id;
    // In its own file, `super(Owner, host)` stands for `super()`.
    const isSuper = isOfClass && token.id === "super" && token.parent.kind === "Call" && token.parent.args.length === 0;
    const isLost = isSuper && (isElsewhere || owner.parent.kind !== "Module" || !isBareSuper(target, token));
    if (isLost || (isOfClass && token.id === "__class__"))
      return refuse(
        `${quote(isSuper ? token.parent : token)} would mean \`${cls.name}\`, not \`${owner.name.id}\`.`,
        token,
      );
    const isOwnGlobal = variable?.scope.kind === "module" && variable.bindings.some(({ kind }) => kind !== "import");
    if (isOwnGlobal && isElsewhere && isProgram(snapshot, file))
      return refuse(
        `The method needs ${quote(token)}, and importing that would run the script ${relative(snapshot.root, file.path)} a second time.`,
        token,
      );
  }
  return undefined;
}
