import { classesCommands } from "./classes/commands.ts";
import type { Command } from "./command.ts";
import { extractCommands } from "./extract/commands.ts";
import { generateCommands } from "./generate/commands.ts";
import { importsCommands } from "./imports/commands.ts";
import { inlineCommands } from "./inline/commands.ts";
import { moveCommands } from "./move/commands.ts";
import { patternsCommands } from "./patterns/commands.ts";
import { renameCommands } from "./rename/commands.ts";
import { signatureCommands } from "./signature/commands.ts";

/** Every command, in the order in which menus list them. Each family lists its own. */
export const commands: readonly Command[] = [
  ...renameCommands,
  ...extractCommands,
  ...inlineCommands,
  ...signatureCommands,
  ...moveCommands,
  ...importsCommands,
  ...patternsCommands,
  ...classesCommands,
  ...generateCommands,
];
