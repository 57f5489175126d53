/** Warnings of what a project's tests depend on: the names that runners look for, and fakes. */
import { basename } from "node:path";
import { classOf, type PyClass } from "../../semantics/classes/class.ts";
import { findMember } from "../../semantics/classes/members.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { definingNode, isMember, LooseAttribute, type Part } from "../../semantics/references/parts.ts";
import { owningClass } from "../../semantics/scopes/variables.ts";
import { nameAt } from "../../syntax/locate.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { Renaming } from "./renaming.ts";

const TEST_FILE = /^(test.*|.*_test|conftest)\.py$/;
const RUNNER_GLOBALS =
  /^((setUp|tearDown)Module|(setup|teardown)_(module|function)|load_tests|pytestmark|pytest_\w+|collect_ignore(_glob)?|test\w*|Test\w*)$/;
const RUNNER_METHODS = /^(runTest|(setup|teardown)_(method|class)|pytestmark|pytest_\w+)$/;

function isFoundByRunner(part: Part, name: string): boolean {
  if (part instanceof PyModule) return !part.isPackage && TEST_FILE.test(`${name}.py`);
  if (isMember(part)) return RUNNER_METHODS.test(name);
  if (part instanceof LooseAttribute || part.scope.kind !== "module" || !RUNNER_GLOBALS.test(name)) return false;
  if (!/^test/i.test(name)) return true;
  const isDefinition = part.bindings.some(({ kind }) => kind === "function" || kind === "class");
  return isDefinition && TEST_FILE.test(basename(fileOf(part.scope.node).path));
}

/** A test that keeps its prefix is still found. A hook is found by its whole name. */
export function warnOfTestRunners({ edits, references, symbol, newName }: Renaming): void {
  for (const part of references.parts) {
    const [was, is] = [isFoundByRunner(part, symbol.name), isFoundByRunner(part, newName)];
    if (was === is && (!was || [symbol.name, newName].every((name) => /^test|_test$/i.test(name)))) continue;
    const message = was
      ? `Test runners find \`${symbol.name}\` by its name.`
      : `Test runners would find \`${newName}\` by its name.`;
    edits.warn(message, definingNode(part) ?? symbol.token);
    return;
  }
}

const FAKE = /Fake|Mock|Stub|Dummy|Spy/;

/** The names of its public methods. */
function methodsOf({ node }: PyClass): string[] {
  return node.body.flatMap((each) =>
    each.kind === "FunctionDef" && !each.name.id.startsWith("_") ? each.name.id : [],
  );
}

function mayStandIn(snapshot: Snapshot, fake: PyClass, real: PyClass): boolean {
  if (FAKE.test(real.name) || !(FAKE.test(fake.name) || real.isProtocol)) return false;
  if (real.mro.some((base) => base.isProject && fake.mro.includes(base))) return false;
  return fake.name.includes(real.name) || methodsOf(fake).every((name) => findMember(snapshot, real, name));
}

/** A test may put a fake in an object's place by means that inference does not follow, such as `mock.patch`. */
export function warnOfFakes({ edits, references, symbol: { name } }: Renaming): void {
  const { snapshot } = edits;
  const owners = [...references.parts].filter(isMember).map(({ cls }) => cls);
  if (!owners.some((cls) => methodsOf(cls).includes(name))) return;
  for (const file of snapshot.filesMentioning(name).flatMap((path) => snapshot.file(path) ?? [])) {
    for (const { start } of file.wordSpans(name)) {
      const token = file.text.startsWith("def ", start - 4) ? nameAt(file.module, start) : undefined;
      const node = token?.parent.kind === "FunctionDef" ? owningClass(token.parent) : undefined;
      const other = node && classOf(snapshot, node);
      if (!other || owners.includes(other)) continue;
      const own = owners.find((cls) => mayStandIn(snapshot, cls, other) || mayStandIn(snapshot, other, cls));
      if (!own) continue;
      edits.warn(
        `\`${other.name}\` and \`${own.name}\` may stand in for each other. This \`${name}\` is left as it is.`,
        token,
      );
    }
  }
}
