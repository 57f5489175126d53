import type { Command } from "../command.ts";
import { inline } from "./inline.ts";

export const inlineCommands: readonly Command[] = [inline];
