import { EditBuilder } from "../../edits/builder.ts";
import { block, type Code, concat, joined, NewBinding, nameFor, plain } from "../../edits/code.ts";
import { copy } from "../../edits/copy.ts";
import { isDefinition } from "../../edits/layout.ts";
import { refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { PyClass } from "../../semantics/classes/class.ts";
import { ownMember, ownMemberNames } from "../../semantics/classes/members.ts";
import { recordKind } from "../../semantics/classes/records.ts";
import { lastName, tokensIn } from "../../semantics/scopes/annotations.ts";
import type { Node, Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { isDunder } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { defineRefactoring } from "../command.ts";
import { refined, text } from "../fields.ts";
import { pythonName } from "../name-fields.ts";
import { collectsAttributes, copyOf, movable } from "./moving-members.ts";
import { classAt } from "./targets.ts";

export const extractSuperclass = defineRefactoring({
  name: "extract_superclass",
  title: "Extract superclass",
  summary: "Makes a new base class from chosen methods and class attributes.",
  example: "shop.cart.Cart Container add,remove",
  needs: "position",
  questions: {
    name: pythonName("Name of the base class"),
    members: refined(text("Members to move, with commas between"), (typed) => [
      ...new Set(typed.split(/[\s,]+/).filter(Boolean)),
    ]),
  },
  options: {},
  prepare(snapshot, cursor) {
    const cls = classAt(snapshot, cursor);
    if (cls instanceof Refusal) return cls;
    const isClosed = cls.isProtocol || /^(namedtuple|typeddict)$/.test(recordKind(snapshot, cls) ?? "");
    return isClosed ? refuse(`Python lets \`${cls.name}\` have no ordinary base class.`, cls.node.name) : cls;
  },
  suggest: (cls) => ({ name: `Base${cls.name}` }),
  plan(snapshot, cls, { name, members }) {
    const statements = statementsToMove(snapshot, cls, members);
    if (statements instanceof Refusal) return statements;
    const { node } = cls;
    const file = fileOf(node);
    const edits = new EditBuilder(snapshot);
    const base = nameFor(new NewBinding(name));
    // Bases that watch their subclasses, or take arguments, stay where they are. The new class goes in front of them.
    const isWatched =
      collectsAttributes(snapshot, cls) ||
      cls.hasUnknownBase ||
      cls.mro.slice(1).some((each) => ownMember(snapshot, each, "__init_subclass__"));
    const [first, last] = [node.bases[0], node.bases.at(-1)];
    const takesBases =
      first &&
      last &&
      !isWatched &&
      node.typeParams.length === 0 &&
      node.bases.every(({ kind }) => kind === "Name" || kind === "Attribute");
    const bases = takesBases ? { file, start: outerSpan(first).start, end: outerSpan(last).end } : undefined;
    const opening = [...node.bases, ...node.keywords].map(outerSpan).sort((a, b) => a.start - b.start)[0];
    if (bases) edits.replace(bases, base);
    else if (opening) edits.insert(file, opening.start, concat(base, ", "));
    else {
      const empty = /(\(\s*\))?\s*:$/.exec(file.text.slice(node.name.end, node.headerEnd));
      edits.replace(
        { file, start: node.name.end + (empty?.index ?? 0), end: node.headerEnd - 1 },
        concat("(", base, ")"),
      );
    }
    // Without `__slots__` of its own, the base would give every object a dictionary.
    const slots = ownMember(snapshot, cls, "__slots__") ? [plain("__slots__ = ()"), "\n\n"] : [];
    const body = statements.flatMap((each, index): (Code | string)[] => [
      index === 0 ? "" : isDefinition(each) || isDefinition(statements[index - 1]) ? "\n\n" : "\n",
      copyOf(each),
    ]);
    const abstraction = abstractionFor(cls, statements, bases !== undefined);
    if (abstraction instanceof Refusal) return abstraction;
    const parents = [bases, abstraction].flatMap((each) => (each ? copy(each) : []));
    const header = concat("class ", base, parents.length > 0 ? concat("(", joined(parents, ", "), ")") : "", ":");
    edits.insertBefore(node, block(header, joined([...slots, ...body], "")), { spaced: true });
    for (const statement of statements) edits.remove(statement, { withComments: true });
    return edits.finish(`Extract superclass ${name}`);
  },
});

/** Only a class of `ABCMeta` hands its abstract methods down. This is what the new class must repeat to be one. */
function abstractionFor(
  { node }: PyClass,
  statements: readonly Statement[],
  takesBases: boolean,
): Node | Refusal | undefined {
  const abstract = statements.flatMap(tokensIn).find(({ id }) => id === "abstractmethod");
  if (!abstract) return undefined;
  const metaclass = node.keywords.find(({ name }) => name?.id === "metaclass");
  if (metaclass && lastName(metaclass.value) === "ABCMeta") return metaclass;
  if (takesBases || (!metaclass && node.bases.length === 0)) return undefined;
  return (
    node.bases.find((base) => lastName(base) === "ABC") ??
    refuse("In a plain base class, this method would no longer be abstract.", abstract)
  );
}

function statementsToMove(snapshot: Snapshot, cls: PyClass, names: readonly string[]): Statement[] | Refusal {
  const { node } = cls;
  const statements: Statement[] = [];
  for (const name of names) {
    const member = ownMember(snapshot, cls, name) ?? ownMember(snapshot, cls, `_${cls.name}${name}`);
    if (!member)
      return refuse(
        `\`${cls.name}\` defines no \`${name}\`. It has ${ownMemberNames(snapshot, cls).join(", ")}.`,
        node.name,
      );
    const moved = movable(snapshot, member);
    if (moved instanceof Refusal) return moved;
    if (isDunder(name) && node.decorators[0])
      return refuse(`This decorator may write its own \`${name}\` once the class has none.`, node.decorators[0]);
    statements.push(...moved.statements);
  }
  // A class that defines `__eq__` and no `__hash__` can't be hashed, whatever its base has.
  if (names.includes("__hash__") && !names.includes("__eq__") && ownMember(snapshot, cls, "__eq__"))
    return refuse("`__hash__` can't move without `__eq__`.", node.name);
  const explicit = statements
    .flatMap(tokensIn)
    .find(({ id, parent }) => id === "super" && parent.kind === "Call" && parent.args.length > 0);
  if (explicit)
    return refuse(`This \`super\` starts after \`${cls.name}\`, and would find the moved members again.`, explicit);
  const staying = node.body.filter((each) => !statements.includes(each)).flatMap(tokensIn);
  const call = staying.find(
    ({ id, parent }) => id === "super" && parent.parent?.kind === "Attribute" && names.includes(parent.parent.attr.id),
  );
  return call
    ? refuse("This `super()` would find the moved member, not the one that it finds now.", call)
    : statements.sort((a, b) => a.start - b.start);
}
