/** Gathers proposals, describes them and puts them in order. */
import { KINDS, type Proposal, SCOPES } from "../../protocol/assist.ts";
import { type Member, methodKind } from "../../semantics/classes/members.ts";
import { type Entity, modulesNamedBy } from "../../semantics/modules/globals.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { normalizeName } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { summaryAt } from "../docstrings.ts";
import { type Definition, definitionOf } from "../meanings.ts";

export type Scope = Proposal["scope"];
type Traits = Pick<Proposal, "kind" | "detail" | "doc">;

export const VARIABLE: Traits = { kind: "variable", detail: "instance" };
export const MODULE: Traits = { kind: "module", detail: "module" };

/** The first to propose a name keeps it, so add the nearest scope first. */
export class Proposals {
  readonly #byName = new Map<string, Proposal>();
  readonly #typed: string;

  constructor(
    readonly snapshot: Snapshot,
    typed: string,
  ) {
    this.#typed = normalizeName(typed);
  }

  wants(name: string): boolean {
    return name !== "" && name.startsWith(this.#typed) && !this.#byName.has(name);
  }

  add(proposal: Proposal): void {
    if (this.wants(proposal.name)) this.#byName.set(proposal.name, proposal);
  }

  addMeaning(name: string, scope: Scope, meaning: Entity | Member, unsure?: true): void {
    if (!this.wants(name)) return;
    const definition = definitionOf(this.snapshot, meaning);
    this.add({ name, scope, ...(definition ? traitsOf(this.snapshot, definition) : VARIABLE), unsure });
  }

  /** By scope, then kind, then fewer underscores, then the alphabet. Guesses come after the rest. */
  sorted(): Proposal[] {
    const keyed = [...this.#byName.values()].map((proposal) => {
      const { name, scope, kind, unsure } = proposal;
      const group = (unsure ? SCOPES.length : SCOPES.indexOf(scope)) * KINDS.length + (kind ? KINDS.indexOf(kind) : 0);
      return { proposal, group, underscores: name.split("_").length, letters: name.toLowerCase() };
    });
    keyed.sort(
      (a, b) =>
        a.group - b.group ||
        a.underscores - b.underscores ||
        Number(a.letters > b.letters) - Number(a.letters < b.letters),
    );
    return keyed.map(({ proposal }) => proposal);
  }
}

function traitsOf(snapshot: Snapshot, definition: Definition): Traits {
  if (definition instanceof PyModule) return MODULE;
  const { parent } = definition;
  if (parent.kind === "Parameter") return { kind: "parameter", detail: "parameter" };
  if (parent.kind === "Assign" && parent.value.kind === "Call" && lastName(parent.value.func) === "property")
    return { kind: "variable", detail: "property" };
  if (parent.kind === "Assign" && modulesNamedBy(snapshot, parent.value).length > 0) return MODULE;
  if (parent.kind !== "ClassDef" && parent.kind !== "FunctionDef") return VARIABLE;
  const doc = summaryAt(fileOf(parent).text, parent.headerEnd);
  if (parent.kind === "ClassDef") return { kind: "class", detail: "class", doc };
  const kind = methodKind(snapshot, parent);
  if (kind === "property") return { kind: "variable", detail: "property", doc };
  return { kind: "function", detail: kind === "function" ? "function" : "method", doc };
}
