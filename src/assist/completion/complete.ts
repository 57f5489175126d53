/** Completion: tells from the tree what kind of name is being typed. */
import type { Completion, Proposal } from "../../protocol/assist.ts";
import type { Candidate } from "../../protocol/assist-autoimport.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { likelyTypeOf } from "../../semantics/inference/type-of.ts";
import { tokenAt } from "../../semantics/scopes/annotations.ts";
import { owningClass } from "../../semantics/scopes/variables.ts";
import type { Identifier, Node } from "../../syntax/ast.ts";
import { type Cursor, codeAt, type Typing, typingAt } from "../cursor.ts";
import { lookupOrder } from "../meanings.ts";
import { proposeAttributes, proposeMembers } from "./attributes.ts";
import { proposeInImport } from "./modules.ts";
import { proposeKeywordParameters, proposeVisibleNames } from "./names.ts";
import { Proposals } from "./proposals.ts";

/** The names that start with `typed` and could be imported, best first. */
export type Importable = (typed: string) => {
  readonly candidates: readonly Candidate[];
  readonly isIncomplete: boolean;
};

export function complete(cursor: Cursor, importable?: Importable): Completion {
  const typing = typingAt(cursor);
  const { snapshot, file, start, typed } = typing;
  const proposals = new Proposals(snapshot, typed);
  const token = tokenAt(file.module, start);
  const at = token?.start === start ? token : plainCodeAt(typing);
  if (at?.kind === "Identifier") proposeForIdentifier(proposals, at);
  else if (at) proposeForName(proposals, at);
  const found = at && at.kind !== "Identifier" && typed !== "" ? importable?.(typed) : undefined;
  const imports = found?.candidates.filter(({ name }) => proposals.wants(name)).map(importProposal) ?? [];
  return {
    start: cursor.file.lines.position(start),
    proposals: [...proposals.sorted(), ...imports],
    isIncomplete: found?.isIncomplete ?? false,
  };
}

/** Where a line is so broken that the parser dropped the word, names are proposed as if it stood alone. */
function plainCodeAt(typing: Typing): Node | undefined {
  const { file, start, typed } = typing;
  return /^\d/.test(typed) || file.text[start - 1] === "." ? undefined : codeAt(typing);
}

function proposeForName(proposals: Proposals, at: Node): void {
  const { parent } = at;
  if (parent?.kind === "Call" && parent.func !== at) proposeKeywordParameters(proposals, parent, at);
  proposeVisibleNames(proposals, at);
}

/** A name that is no expression. Most are new ones, for which there is nothing to propose. */
function proposeForIdentifier(proposals: Proposals, token: Identifier): void {
  const { snapshot } = proposals;
  const { parent } = token;
  switch (parent.kind) {
    case "Attribute":
      proposeAttributes(proposals, parent);
      break;
    case "Alias":
    case "ImportFrom":
      if (parent.kind === "ImportFrom" || token !== parent.asname) proposeInImport(proposals, token, parent);
      break;
    case "Keyword":
      if (parent.parent.kind === "Call") proposeKeywordParameters(proposals, parent.parent, parent);
      break;
    case "FunctionDef": {
      const owner = owningClass(parent);
      const overridable =
        owner && lookupOrder(snapshot, { kind: "instance", cls: classOf(snapshot, owner), isExact: true });
      for (const base of overridable?.slice(1) ?? []) proposeMembers(proposals, base, token);
      break;
    }
    case "MatchKeyword":
      for (const value of parent.parent.kind === "MatchClass" ? likelyTypeOf(snapshot, parent.parent.cls).values : []) {
        for (const cls of value.kind === "class" ? value.cls.mro : []) proposeMembers(proposals, cls, token);
      }
      break;
    case "Global":
    case "Nonlocal":
    case "MatchAs":
      proposeVisibleNames(proposals, token);
      break;
  }
}

function importProposal({ name, module, kind }: Candidate): Proposal {
  return { name, scope: "autoimport", kind, detail: kind === "variable" ? "instance" : kind, module };
}
