/** Classes that something learns of as they are made, so that defining one is an effect. */
import type { ClassDef, Expression, Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile, textOf } from "../../workspace/source-file.ts";
import { definitionsOf, entitiesAt } from "../modules/globals.ts";
import { PyModule } from "../modules/module.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeInside } from "../scopes/scope.ts";

const DEEPEST_BASE = 8;

/** The base classes of object mappers, which list the classes that derive from them. */
const MAPPED_BASES = /^(Model|DeclarativeBase|SQLModel)$/;

/** For each registry that the class enters, the file that holds it. Undefined stands for a library. */
export function registriesOf(snapshot: Snapshot, node: ClassDef, depth = 0): (SourceFile | undefined)[] {
  const metaclasses = node.keywords.filter(({ name }) => name?.id === "metaclass").map(({ value }) => value);
  return (depth > DEEPEST_BASE ? [] : [...node.bases, ...metaclasses]).flatMap((base) => {
    const own = bindersOf(snapshot, base.kind === "Subscript" ? base.value : base).filter((binder) =>
      snapshot.isProject(fileOf(binder).path),
    );
    if (own.every(({ kind }) => kind === "Alias")) return MAPPED_BASES.test(lastName(base) ?? "") ? [undefined] : [];
    return own.flatMap((parent) => {
      if (parent.kind === "Assign") return isMadeByFactory(snapshot, parent.value) ? [fileOf(parent)] : [];
      if (parent.kind !== "ClassDef") return [];
      const hooks = metaclasses.includes(base) ? ["__new__", "__init__"] : ["__init_subclass__"];
      return learns(snapshot, parent, hooks) ? [fileOf(parent)] : registriesOf(snapshot, parent, depth + 1);
    });
  });
}

function bindersOf(snapshot: Snapshot, node: Expression): Node[] {
  return definitionsOf(snapshot, entitiesAt(snapshot, node)).flatMap((entity) =>
    entity instanceof PyModule ? [] : entity.bindings.map((each) => each.node),
  );
}

/** As in `Base = declarative_base()`. What the standard library makes, such as a `namedtuple`, keeps no list. */
function isMadeByFactory(snapshot: Snapshot, value: Expression): boolean {
  if (value.kind !== "Call" || lastName(value.func) === "type") return false;
  return !bindersOf(snapshot, value.func).some((binder) => fileOf(binder).path.startsWith(snapshot.stubsFolder));
}

function learns(snapshot: Snapshot, parent: ClassDef, hooks: readonly string[]): boolean {
  return (
    hooks.some((hook) => scopeInside(parent).variables.has(hook)) ||
    textOf(parent).includes("__subclasses__") ||
    snapshot
      .filesMentioning("__subclasses__")
      .some((path) => snapshot.file(path)?.text.includes(`${parent.name.id}.__subclasses__`))
  );
}
