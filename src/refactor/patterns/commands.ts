import type { Command } from "../command.ts";
import { findPattern, restructure } from "./restructure.ts";
import { useFunction } from "./use-function.ts";

export const patternsCommands: readonly Command[] = [restructure, findPattern, useFunction];
