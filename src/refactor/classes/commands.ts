import type { Command } from "../command.ts";

export const classesCommands: readonly Command[] = [];
