/** Completion of a plain name: what is visible there, and in a call its keyword parameters. */
import { builtinNamed } from "../../semantics/modules/globals.ts";
import { findModule } from "../../semantics/modules/resolution.ts";
import { type Scope, scopeInside, scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import type { Call, Node } from "../../syntax/ast.ts";
import { KEYWORDS } from "../../syntax/names.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { signaturesOfCall } from "../signatures.ts";
import { starredVariables } from "./modules.ts";
import { type Proposals, VARIABLE } from "./proposals.ts";

const SOFT_KEYWORDS = ["match", "case"];
const MODULE_GLOBALS = ["__name__", "__file__", "__doc__", "__package__", "__spec__"];

/** `at` is the name that is being typed, or the node around the cursor. */
export function proposeVisibleNames(proposals: Proposals, at: Node): void {
  const { snapshot } = proposals;
  const here = scopeOf(at);
  for (let scope: Scope | undefined = here; scope; scope = scope.parent) {
    for (const variable of scope.variables.values()) {
      const name = variable.bindings[0]?.token.id ?? "";
      if (!proposals.wants(name) || here.lookup(name) !== variable || isBoundOnlyAt(variable, at)) continue;
      const isImported = variable.bindings.every(({ kind }) => kind === "import");
      proposals.addMeaning(name, isImported ? "imported" : scope.parent ? "local" : "global", variable);
    }
  }
  for (const [name, variable] of starredVariables(snapshot, fileOf(at), (each) => proposals.wants(each))) {
    proposals.addMeaning(name, "imported", variable);
  }
  const builtins = findModule(snapshot, ["builtins"])?.file;
  for (const name of builtins ? scopeInside(builtins.module).variables.keys() : []) {
    const variable = proposals.wants(name) && builtinNamed(snapshot, name);
    if (variable) proposals.addMeaning(name, "builtin", variable);
  }
  for (const name of MODULE_GLOBALS) proposals.add({ name, scope: "builtin", ...VARIABLE });
  for (const name of [...KEYWORDS, ...SOFT_KEYWORDS]) proposals.add({ name, scope: "keyword", detail: "keyword" });
  for (const [name, text] of Object.entries(snapshot.prefs.templates)) {
    proposals.add({ name, scope: "template", detail: "template", text });
  }
}

function isBoundOnlyAt({ bindings }: Variable, at: Node): boolean {
  return bindings.every(({ token }) => token === at);
}

/** Those that the other arguments of the call have not filled. */
export function proposeKeywordParameters(proposals: Proposals, call: Call, argument: Node): void {
  const given = new Set(call.keywords.filter((each) => each !== argument).map(({ name }) => name?.id));
  const before = call.args.filter((each) => each.end <= argument.start && each.kind !== "Starred").length;
  for (const { parameters, skipped } of signaturesOfCall(proposals.snapshot, call)) {
    for (const [index, { name, mode, default: fallback }] of parameters.entries()) {
      const isFree = mode === "keyword_only" || (mode === "ordinary" && index >= skipped + before);
      if (!isFree || given.has(name)) continue;
      proposals.add({
        name: `${name}=`,
        scope: "parameter_keyword",
        kind: "parameter",
        detail: "parameter",
        default: fallback,
      });
    }
  }
}
