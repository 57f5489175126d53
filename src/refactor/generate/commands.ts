import type { Command } from "../command.ts";
import { createDirectory, createFile, createModule, createPackage } from "./create.ts";
import { generateClass, generateFunction, generateVariable } from "./definitions.ts";
import { generateModule, generatePackage } from "./modules.ts";

export const generateCommands: readonly Command[] = [
  generateVariable,
  generateFunction,
  generateClass,
  generateModule,
  generatePackage,
  createModule,
  createPackage,
  createFile,
  createDirectory,
];
