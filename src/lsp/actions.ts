/** Code actions: the refactorings that apply at the cursor and need no answer from a person. */
import * as lsp from "vscode-languageserver";
import * as z from "zod";
import { readParams } from "../protocol/method.ts";
import { values } from "../protocol/shapes.ts";
import type { Command } from "../refactor/command.ts";
import { commands } from "../refactor/registry.ts";
import { initialValues, isRefactoring, targetsAt } from "../session/commands.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import type { Editor } from "./editor.ts";
import { editFor } from "./workspace-edit.ts";

const RUN = "ropewalk.run";
const { QuickFix, RefactorExtract, RefactorInline, RefactorRewrite, Source, SourceOrganizeImports } =
  lsp.CodeActionKind;

export const actionCapabilities: lsp.ServerCapabilities = {
  codeActionProvider: {
    resolveProvider: true,
    codeActionKinds: [QuickFix, RefactorExtract, RefactorInline, RefactorRewrite, Source, SourceOrganizeImports],
  },
  executeCommandProvider: { commands: [RUN] },
};

const position = z.object({ line: z.int().min(0), character: z.int().min(0) });

/** An action's `data`, and the argument of `ropewalk.run`. */
const invocation = z.object({
  command: z.string(),
  uri: z.string(),
  range: z
    .object({ start: position, end: position })
    .prefault({ start: { line: 0, character: 0 }, end: { line: 0, character: 0 } }),
  values: z.preprocess((given) => (Array.isArray(given) && given.length === 0 ? {} : given), values).default({}),
  version: z.int().optional(),
});

/** A dialog fills these in with what is there now, so without a person's answer there is nothing to do. */
const PRESENT_STATE = ["new_name", "signature"];

function kindOf({ name, needs }: Command): string {
  if (name === "organize_imports") return SourceOrganizeImports;
  if (name.startsWith("generate_")) return QuickFix;
  if (name.startsWith("extract_")) return RefactorExtract;
  if (name.startsWith("inline")) return RefactorInline;
  return needs === "path" ? Source : RefactorRewrite;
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
    (command) =>
      isRefactoring(command) &&
      command.needs !== "nothing" &&
      isWanted(kindOf(command)) &&
      !PRESENT_STATE.some((name) => name in command.questions),
  );
  const { codeActionLiteralSupport, resolveSupport } = editor.capabilities.textDocument?.codeAction ?? {};
  const version = editor.documents.at(file.path)?.version;
  return [...targetsAt(snapshot, where, candidates)].flatMap(([command, target]): (lsp.CodeAction | lsp.Command)[] => {
    const answers = answersFor(command, target, file);
    if (!answers) return [];
    const shown = Object.values(answers).join(", ").replaceAll("\n", ", ");
    const title = shown === "" ? command.title : `${command.title}: ${shown}`;
    const data = { command: command.name, uri, range, values: answers, version };
    if (resolveSupport?.properties.includes("edit")) return [{ title, kind: kindOf(command), data }];
    const run = lsp.Command.create(title, RUN, data);
    return [codeActionLiteralSupport ? { title, kind: kindOf(command), data, command: run } : run];
  });
}

/** Some editors pass over a failure here in silence, so it is also shown. */
function editOf(editor: Editor, data: unknown): lsp.WorkspaceEdit {
  try {
    const { command, uri, range, values: given, version } = readParams(invocation, data);
    const site = editor.site(uri, range.start, range.end);
    if (version !== undefined && version !== editor.documents.at(site.file.path)?.version) {
      throw new lsp.ResponseError(
        lsp.LSPErrorCodes.ContentModified,
        "The file has changed since the action was offered.",
      );
    }
    return editFor(editor, site, command, given);
  } catch (error) {
    const failure = editor.failure(error);
    if (failure.code !== lsp.LSPErrorCodes.RequestCancelled) editor.show(lsp.MessageType.Error, failure.message);
    throw failure;
  }
}

export function serveActions(editor: Editor): void {
  const { connection } = editor;
  connection.onCodeAction(editor.query((params) => actionsAt(editor, params)));
  connection.onCodeActionResolve(
    editor.handler((action) => ({ ...action, command: undefined, edit: editOf(editor, action.data) })),
  );
  connection.onExecuteCommand(
    editor.handler(({ command, arguments: given }) => {
      if (command !== RUN) throw new lsp.ResponseError(lsp.ErrorCodes.InvalidParams, `There is no command ${command}.`);
      return connection.workspace.applyEdit(editOf(editor, given?.[0]));
    }),
  );
}
