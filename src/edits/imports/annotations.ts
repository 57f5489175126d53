/** Annotations go in quotes so that Python does not evaluate them, and their names need no import at run time. */
import { classOf } from "../../semantics/classes/class.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { scopeOf } from "../../semantics/scopes/scope.ts";
import type { Expression, Node, Span } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import { ancestors, enclosing, isExpression } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { textOf } from "../../workspace/source-file.ts";
import { type Code, plain } from "../code.ts";

/** Any other decorator may read the annotations, as `singledispatch` and web frameworks do. */
const BLIND_DECORATORS =
  /^(staticmethod|classmethod|property|cached_property|setter|abstractmethod|overload|override|contextmanager)$/;
/** Libraries that build a class's fields from its annotations. */
const READING_BASES = /^(BaseModel|BaseSettings|SQLModel|DeclarativeBase|Struct)$/;
const READERS = ["__annotations__", "get_type_hints", "get_annotations"];

/** The whole annotation that `node` is part of, if Python evaluates such a one when annotations are not lazy. */
export function annotationAround(node: Node): Expression | undefined {
  const whole = [node, ...ancestors(node)].findLast((each) => {
    const { parent } = each;
    if (parent?.kind === "FunctionDef") return parent.returns === each;
    if (parent?.kind === "AnnAssign") return parent.annotation === each && scopeOf(parent).kind !== "function";
    return parent?.kind === "Parameter" && parent.annotation === each;
  });
  return whole && isExpression(whole) ? whole : undefined;
}

/** The annotation of a function that `node` is part of, if nothing is seen to read it at run time. */
export function quotableAnnotation(snapshot: Snapshot, node: Node): Expression | undefined {
  const annotation = annotationAround(node);
  const owner = annotation?.parent.kind === "AnnAssign" ? undefined : enclosing(node, "FunctionDef");
  if (!annotation || !owner || inQuotes(annotation).length === 0) return undefined;
  const isDecorated = owner.decorators.some(({ value }) => !BLIND_DECORATORS.test(lastName(value) ?? ""));
  return isDecorated || isReadAtRunTime(snapshot, node) ? undefined : annotation;
}

/** `node` is in an annotation that the program asks for, so its name must be a global even if it is in quotes. */
export function isReadAtRunTime(snapshot: Snapshot, node: Node): boolean {
  const annotation = annotationAround(node);
  const owner = annotation && enclosing(annotation, "FunctionDef", "ClassDef");
  if (!owner) return false;
  const bases = owner.kind === "ClassDef" ? classOf(snapshot, owner).mro.flatMap((cls) => cls.node.bases) : [];
  const { name } = (isDunder(owner.name.id) && enclosing(owner, "ClassDef")) || owner;
  return (
    bases.some((base) => READING_BASES.test(lastName(base) ?? "")) ||
    READERS.flatMap((word) => snapshot.filesMentioning(word)).some((path) => snapshot.file(path)?.mentions(name.id))
  );
}

/** The two insertions. None if the annotation holds every kind of quote. */
export function inQuotes(annotation: Expression): [Span, Code][] {
  const text = textOf(annotation);
  const mark = ['"', "'", '"""', "'''"].find(
    (each) => !text.includes(each) && (each.length > 1 || !text.includes("\n")),
  );
  return mark ? [annotation.start, annotation.end].map((at) => [{ start: at, end: at }, plain(mark)]) : [];
}
