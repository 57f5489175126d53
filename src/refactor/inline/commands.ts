import type { Command } from "../command.ts";

export const inlineCommands: readonly Command[] = [];
