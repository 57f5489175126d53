import { EditBuilder } from "../../edits/builder.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { type Place, placeOf, quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { findMember } from "../../semantics/classes/members.ts";
import { frameReadersIn } from "../../semantics/flow/frame-readers.ts";
import { reachingBindings } from "../../semantics/flow/reaching.ts";
import { variableIn } from "../../semantics/references/parts.ts";
import { functionsOf } from "../../semantics/references/search.ts";
import { isRead, owningClass, tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { Expression, FunctionDef } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { warnOfCallsByName } from "../by-name.ts";
import { type Callers, findCallers, isConstructorOfClass } from "../call-sites/callers.ts";
import { definingParts, implementationAmong, type SearchValues } from "../call-sites/uses.ts";
import { defineRefactoring } from "../command.ts";
import { yesNo } from "../fields.ts";
import { symbolAtCursor, warnOfMentions, warnOfOutsideLinks } from "../occurrences.ts";
import { Resources, resources } from "../resources.ts";
import { adapterFor } from "./adapters.ts";
import { CallWriter } from "./call-writer.ts";
import { rewriteCalls } from "./calls.ts";
import { warnOfUnnamedBuilders } from "./constructors.ts";
import { headerFor, signatureText } from "./header.ts";
import { refuseHandedOn, refuseHiddenCallers } from "./hidden-callers.ts";
import { isStarred, keepsOldCalls, type Layout, layoutFrom, removedBy } from "./layout.ts";
import { layoutFollowing } from "./relatives.ts";
import { autodefField, signatureField, type TypedParameter, valuesField } from "./typed.ts";

interface SignatureValues extends SearchValues {
  readonly signature: readonly TypedParameter[];
  readonly values: ReadonlyMap<string, string>;
  readonly autodef: string;
}

export const changeSignature = defineRefactoring({
  name: "change_signature",
  title: "Change signature",
  summary: "Adds, removes and reorders a function's parameters, and changes its calls to match.",
  example: "shop/cart.py:3:5 '(self, count, item)'",
  needs: "position",
  questions: { signature: signatureField },
  options: {
    values: valuesField,
    autodef: autodefField,
    in_hierarchy: yesNo("Change it in base classes and subclasses too", true),
    resources,
  },
  prepare: functionAtCursor,
  suggest: (fn) => ({ signature: signatureText(fn) }),
  hidden: (fn) => (owningClass(fn) ? [] : ["in_hierarchy"]),
  plan: planSignature,
});

/** The function that the name at the cursor stands for. A class stands for its constructor, and a header for its function. */
function functionAtCursor(snapshot: Snapshot, cursor: Place): FunctionDef | Refusal {
  const node = nodeAt(cursor.file.module, cursor.start);
  const around = node.kind === "FunctionDef" ? node : enclosing(node, "FunctionDef");
  const header = around && around.start <= cursor.start && cursor.start < around.headerEnd ? around : undefined;
  const symbol = symbolAtCursor(snapshot, header ? placeOf(header.name) : cursor);
  if (symbol instanceof Refusal) return symbol;
  const parts = definingParts(snapshot, symbol);
  const classes = parts
    .flatMap((part) => variableIn(part)?.bindings ?? [])
    .flatMap(({ node }) => (node.kind === "ClassDef" ? classOf(snapshot, node) : []));
  const constructors = classes.flatMap((cls) =>
    ["__init__", "__new__"]
      .flatMap((name) => findMember(snapshot, cls, name) ?? [])
      .filter((member) => member.cls.isProject),
  );
  const fn = implementationAmong(functionsOf([...parts, ...constructors]));
  if (!fn) {
    const what = classes.length > 0 ? "has no `__init__` in the project" : "is not a function";
    return refuse(`\`${symbol.name}\` ${what}, so it has no signature to change.`, symbol.token);
  }
  if (!snapshot.isProject(fileOf(fn).path))
    return refuse(`\`${symbol.name}\` is not part of the project.`, symbol.token);
  return fn;
}

/** A removed parameter may be read only to be passed on for one that goes too. */
function refuseRemovedRead(layout: Layout, dropped: readonly Expression[]): Refusal | undefined {
  for (const parameter of removedBy(layout)) {
    const [reader] = frameReadersIn(layout.fn.body);
    if (reader) return refuse(`${quote(reader)} may read \`${parameter.name.id}\`, so it can't be removed.`, reader);
    const variable = variableOf(parameter.name);
    const read =
      variable &&
      tokensOf(variable).find(
        (token) =>
          token.kind === "Name" &&
          (token.context === "del" || isRead(token)) &&
          !dropped.includes(token) &&
          (variable.bindings.length === 1 ||
            reachingBindings(variable, token).bindings.some(({ node }) => node === parameter)),
      );
    if (read)
      return refuse(
        `\`${read.id}\` can't be removed, since the body reads it. To give it another name, use rename.`,
        read,
      );
  }
  return undefined;
}

function layoutsOf(
  snapshot: Snapshot,
  main: Layout,
  family: readonly FunctionDef[],
  autodef: string,
): Map<FunctionDef, Layout> | Refusal {
  const layouts = new Map([[main.fn, main]]);
  for (const other of family.filter((each) => each !== main.fn)) {
    const layout = layoutFollowing(snapshot, main, other, autodef);
    if (layout instanceof Refusal) return layout;
    layouts.set(other, layout);
  }
  return layouts;
}

function planSignature(snapshot: Snapshot, fn: FunctionDef, values: SignatureValues): ChangeSet | Refusal {
  const main = layoutFrom(snapshot, fn, values.signature, values.autodef);
  if (main instanceof Refusal) return main;
  const stray = [...values.values.keys()].find(
    (name) => !main.slots.some((slot) => slot.name === name && !isStarred(slot)),
  );
  if (stray)
    return refuse(`\`values\` names \`${stray}\`, which is not a named parameter of the new signature.`, fn.params);
  const edits = new EditBuilder(snapshot);
  const callers = findCallers(edits, fn, values);
  if (callers instanceof Refusal) return callers;
  const family = callers.family.filter((each) => each === fn || values.resources.includes(snapshot, fileOf(each).path));
  const layouts = layoutsOf(snapshot, main, family, values.autodef);
  if (layouts instanceof Refusal) return layouts;
  const isCompatible = [...layouts.values()].every(keepsOldCalls);
  const hidden = isCompatible ? undefined : refuseHiddenCallers(snapshot, callers);
  if (hidden) return hidden;
  const imports = new ImportWriter(edits);
  const writer = new CallWriter(imports, fileOf(fn));
  for (const handing of isCompatible ? [] : callers.handings) {
    const layout = layouts.get(handing.fn) ?? main;
    const adapter = adapterFor(imports, handing, layout, values.values) ?? refuseHandedOn(handing.use);
    if (adapter instanceof Refusal) return adapter;
    writer.put(handing.use, adapter);
  }
  const dropped = rewriteCalls(writer, callers, main, layouts, values.values);
  if (dropped instanceof Refusal) return dropped;
  for (const layout of layouts.values()) {
    const header =
      refuseRemovedRead(layout, dropped) ?? headerFor(imports, layout, fileOf(fn), writer.writtenIn(fileOf(layout.fn)));
    if (header instanceof Refusal) return header;
    writer.put(layout.fn.params, header);
  }
  writer.flush();
  imports.flush();
  if (!isCompatible) {
    warnOfMentions(edits, callers.references.mentions);
    warnOfCallsByName(edits, callers.references, fn.name.id);
    if (isConstructorOfClass(fn)) warnOfUnnamedBuilders(edits, fn);
    warnOfOutsideLinks(edits, fn.name.id);
    warnOfCallsLeftOut(edits, fn, callers, values);
  }
  return edits.finish(`Change signature of ${fn.name.id}`);
}

/** The calls that a narrowed `resources` or `in_hierarchy: no` passes over. */
function warnOfCallsLeftOut(edits: EditBuilder, fn: FunctionDef, done: Callers, values: SignatureValues): void {
  if (values.in_hierarchy && !values.resources.isNarrowed) return;
  const all = findCallers(new EditBuilder(edits.snapshot), fn, { in_hierarchy: true, resources: new Resources() });
  if (all instanceof Refusal) return;
  for (const other of all.family.filter((each) => !done.family.includes(each)))
    edits.warn(`This \`${other.name.id}\` keeps its old signature.`, other.name);
  for (const { written: call } of all.calls.filter((each) => !done.calls.some((own) => own.written === each.written)))
    edits.warn(`${quote(call)} still passes the old arguments.`, call);
}
