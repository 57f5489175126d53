import type { Command } from "../command.ts";
import { extractMethod } from "./method.ts";
import { extractVariable } from "./variable.ts";

export const extractCommands: readonly Command[] = [extractVariable, extractMethod];
