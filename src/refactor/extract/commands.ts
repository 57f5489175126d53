import type { Command } from "../command.ts";

export const extractCommands: readonly Command[] = [];
