import type { Command } from "../command.ts";
import { localToField } from "./local-to-field.ts";
import { extractMethod } from "./method.ts";
import { methodObject } from "./method-object.ts";
import { extractVariable } from "./variable.ts";

export const extractCommands: readonly Command[] = [extractVariable, extractMethod, methodObject, localToField];
