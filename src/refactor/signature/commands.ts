import type { Command } from "../command.ts";
import { changeSignature } from "./change-signature.ts";
import { introduceParameter } from "./introduce-parameter.ts";

export const signatureCommands: readonly Command[] = [changeSignature, introduceParameter];
