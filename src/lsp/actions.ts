/** Code actions: the refactorings that apply at the cursor. One that needs an answer from a person opens a form. */
import * as lsp from "vscode-languageserver";
import * as z from "zod";
import { readParams } from "../protocol/method.ts";
import { values } from "../protocol/shapes.ts";
import type { Command } from "../refactor/command.ts";
import { commands } from "../refactor/registry.ts";
import { initialValues, isRefactoring, targetsAt } from "../session/commands.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import type { Editor, Site } from "./editor.ts";
import { Form } from "./form.ts";
import { editFor } from "./workspace-edit.ts";

const RUN = "ropewalk.run";
const ASK = "ropewalk.ask";
const { QuickFix, RefactorExtract, RefactorInline, RefactorRewrite, Source, SourceOrganizeImports } =
  lsp.CodeActionKind;

export const actionCapabilities: lsp.ServerCapabilities = {
  codeActionProvider: {
    resolveProvider: true,
    codeActionKinds: [QuickFix, RefactorExtract, RefactorInline, RefactorRewrite, Source, SourceOrganizeImports],
  },
  executeCommandProvider: { commands: [RUN, ASK] },
};

const position = z.object({ line: z.int().min(0), character: z.int().min(0) });

/** An action's `data`, and the argument of both commands. */
const invocation = z.object({
  command: z.string(),
  uri: z.string(),
  range: z
    .object({ start: position, end: position })
    .prefault({ start: { line: 0, character: 0 }, end: { line: 0, character: 0 } }),
  values: z.preprocess((given) => (Array.isArray(given) && given.length === 0 ? {} : given), values).default({}),
  version: z.int().optional(),
});
type Invocation = z.output<typeof invocation>;

/** A dialog fills these in with what is there now, so without a person's answer there is nothing to do. */
const PRESENT_STATE = ["new_name", "signature"];

function kindOf({ name, needs }: Command): string {
  if (name === "organize_imports") return SourceOrganizeImports;
  if (name.startsWith("generate_")) return QuickFix;
  if (name.startsWith("extract_")) return RefactorExtract;
  if (name.startsWith("inline")) return RefactorInline;
  return needs === "path" || needs === "nothing" ? Source : RefactorRewrite;
}

/** `new_variable` for `extract_variable`: a name to be renamed. */
function placeholderName(command: Command, file: SourceFile): string {
  const word = command.name.split("_").at(-1) ?? "";
  const stem = word.endsWith("class") ? "NewClass" : `new_${word}`;
  let name = stem;
  for (let count = 2; file.mentions(name); count++) name = `${stem}${count}`;
  return name;
}

/** Undefined if a person must answer. */
function answersFor(command: Command, target: unknown, file: SourceFile): Record<string, string> | undefined {
  if (command.needs === "nothing" || PRESENT_STATE.some((name) => name in command.questions)) return undefined;
  const initial = initialValues(command, target);
  const answers: Record<string, string> = {};
  for (const name of Object.keys(command.questions)) {
    const answer = initial[name] || (name === "name" ? placeholderName(command, file) : undefined);
    if (answer === undefined) return undefined;
    answers[name] = answer;
  }
  return answers;
}

function actionsAt(
  editor: Editor,
  { textDocument: { uri }, range, context }: lsp.CodeActionParams,
): (lsp.CodeAction | lsp.Command)[] {
  const { snapshot, where, file } = editor.site(uri, range.start, range.end);
  const isWanted = (kind: string): boolean =>
    context.only?.some((each) => each === "" || `${kind}.`.startsWith(`${each}.`)) ?? true;
  const candidates = commands.filter(
    // What needs no place applies everywhere, so it is listed only when its kind is asked for.
    (command) => isRefactoring(command) && isWanted(kindOf(command)) && (command.needs !== "nothing" || context.only),
  );
  const { codeActionLiteralSupport, resolveSupport } = editor.capabilities.textDocument?.codeAction ?? {};
  const version = editor.documents.at(file.path)?.version;
  return [...targetsAt(snapshot, where, candidates)].map(([command, target]) => {
    const answers = answersFor(command, target, file);
    const kind = kindOf(command);
    if (!answers) {
      const ask = lsp.Command.create(`${command.title}…`, ASK, { command: command.name, uri, range, version });
      return codeActionLiteralSupport || resolveSupport ? { title: ask.title, kind, command: ask } : ask;
    }
    const shown = Object.values(answers).join(", ").replaceAll("\n", ", ");
    const title = shown === "" ? command.title : `${command.title}: ${shown}`;
    const data = { command: command.name, uri, range, values: answers, version };
    if (resolveSupport?.properties.includes("edit")) return { title, kind, data };
    const run = lsp.Command.create(title, RUN, data);
    return codeActionLiteralSupport ? { title, kind, data, command: run } : run;
  });
}

/** The place of an action, which must be as it was when the action was offered. */
function siteOf(editor: Editor, { uri, range, version }: Invocation): Site {
  const site = editor.site(uri, range.start, range.end);
  if (version === undefined || version === editor.documents.at(site.file.path)?.version) return site;
  throw new lsp.ResponseError(lsp.LSPErrorCodes.ContentModified, "The file has changed since the action was offered.");
}

function editOf(editor: Editor, data: unknown): lsp.WorkspaceEdit {
  const asked = readParams(invocation, data);
  return editFor(editor, siteOf(editor, asked), asked.command, asked.values);
}

export function serveActions(editor: Editor): void {
  const { connection } = editor;
  let form: Form | undefined;
  const ask = (data: unknown): null => {
    const asked = readParams(invocation, data);
    form?.close();
    form = new Form(editor, siteOf(editor, asked), asked);
    return null;
  };
  process.on("exit", () => form?.close());

  connection.onCodeAction(editor.query((params) => actionsAt(editor, params)));
  connection.onCodeActionResolve(
    editor.handler((action) =>
      action.data ? editor.aloud(() => ({ ...action, command: undefined, edit: editOf(editor, action.data) })) : action,
    ),
  );
  connection.onExecuteCommand(
    editor.handler(({ command, arguments: given }) => {
      if (command === ASK) return editor.aloud(() => ask(given?.[0]));
      if (command === RUN) return connection.workspace.applyEdit(editor.aloud(() => editOf(editor, given?.[0])));
      throw new lsp.ResponseError(lsp.ErrorCodes.InvalidParams, `There is no command ${command}.`);
    }),
  );
}
