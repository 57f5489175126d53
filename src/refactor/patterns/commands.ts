import type { Command } from "../command.ts";
import { findPattern, restructure } from "./restructure.ts";

export const patternsCommands: readonly Command[] = [restructure, findPattern];
