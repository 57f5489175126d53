import type { Command } from "../command.ts";
import { arrangeImports } from "./arrange.ts";
import { fromsToImports } from "./froms.ts";
import { shortenLongImports } from "./long-imports.ts";
import { mergeImports } from "./merge.ts";
import { defineImportCommand } from "./passes.ts";
import { pruneImports } from "./prune.ts";
import { relativesToAbsolutes } from "./relatives.ts";
import { dropSelfImports } from "./self-imports.ts";
import { expandPrivateStars, expandStars } from "./stars.ts";

export const importsCommands: readonly Command[] = [
  defineImportCommand(
    "organize_imports",
    "Organize imports",
    "Drops a file's unused and repeated imports, and sorts the rest into groups.",
    // Sorting brings together imports that can then be merged, or of which one hides the other.
    [dropSelfImports, pruneImports, mergeImports, arrangeImports, pruneImports, mergeImports, arrangeImports],
  ),
  defineImportCommand("expand_star_imports", "Expand star imports", "Lists the names in use in place of each `*`.", [
    expandStars,
  ]),
  defineImportCommand(
    "froms_to_imports",
    "Turn from imports into plain imports",
    "Turns `from m import f` into `import m`, and each `f` into `m.f`.",
    [expandPrivateStars, fromsToImports],
  ),
  defineImportCommand(
    "relatives_to_absolutes",
    "Make relative imports absolute",
    "Spells a file's relative imports in full.",
    [relativesToAbsolutes],
  ),
  defineImportCommand(
    "handle_long_imports",
    "Shorten long imports",
    "Turns `import a.b.c.d` into `from a.b.c import d`, and shortens its uses.",
    [shortenLongImports],
  ),
];
