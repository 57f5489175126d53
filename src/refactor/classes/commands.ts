import type { Command } from "../command.ts";
import { encapsulateField } from "./encapsulate-field.ts";
import { extractSuperclass } from "./extract-superclass.ts";
import { introduceFactory } from "./introduce-factory.ts";
import { pullUp } from "./pull-up.ts";
import { pushDown } from "./push-down.ts";
import { safeDelete, safeDeleteCurrentModule } from "./safe-delete.ts";

export const classesCommands: readonly Command[] = [
  introduceFactory,
  encapsulateField,
  pullUp,
  pushDown,
  extractSuperclass,
  safeDelete,
  safeDeleteCurrentModule,
];
