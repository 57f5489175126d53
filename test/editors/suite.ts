import { after, describe, test } from "node:test";
import { needsProgram } from "../support/requirements.ts";
import { assistScenarios } from "./assist-scenarios.ts";
import { commandScenarios } from "./command-scenarios.ts";
import { dialogScenarios } from "./dialog-scenarios.ts";
import type { Editor } from "./editor.ts";
import { mannerScenarios } from "./manner-scenarios.ts";
import { projectScenarios } from "./project-scenarios.ts";
import { needsTmux } from "./terminal.ts";

export type Scenarios<E = Editor> = Record<string, (editor: E) => Promise<void>>;

/** Runs every shared scenario, and the editor's own, in one process. Only a failure starts another. */
export function runSuite<E extends Editor>(program: string, create: () => E, own: Scenarios<E>) {
  const all = {
    ...dialogScenarios,
    ...commandScenarios,
    ...assistScenarios,
    ...projectScenarios,
    ...mannerScenarios,
    ...own,
  };
  describe(program, { skip: needsProgram(program) || needsTmux() }, () => {
    let editor: E | undefined;
    after(() => editor?.stop());
    for (const [title, scenario] of Object.entries(all)) {
      test(title, async () => {
        try {
          if (!editor) {
            editor = create();
            await editor.launch();
          }
          await scenario(editor);
        } catch (error) {
          editor.stop();
          editor = undefined;
          throw error;
        }
      });
    }
  });
}
