import type { Command } from "../command.ts";

export const moveCommands: readonly Command[] = [];
