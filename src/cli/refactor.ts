/** Runs a declared command through a dialog. */
import type { DialogField } from "../protocol/dialog.ts";
import { badParams, ErrorCode, ProtocolError } from "../protocol/errors.ts";
import type { Where } from "../protocol/shapes.ts";
import type { Command } from "../refactor/command.ts";
import { commands } from "../refactor/registry.ts";
import { fieldsOf } from "../session/commands.ts";
import { mentionOfModule } from "../session/dotted-names.ts";
import { locationAt } from "../session/places.ts";
import type { Project } from "../session/project.ts";
import { dashed } from "./flags.ts";
import { type CommonFlags, Invocation } from "./invocation.ts";
import { isDottedName, readPlace } from "./place.ts";
import { reportResult, reportWarnings } from "./report.ts";

type Values = Readonly<Record<string, string>>;

/** To a command that works at a position, a module's name means its form for modules, or else a mention of it. */
function aim(
  project: Project,
  command: Command,
  place: string | undefined,
  values: Values,
): { command: Command; where: Where } {
  if (place === undefined) return { command, where: {} };
  const where = readPlace(project, place);
  if (command.needs !== "position" || where.position || where.path === undefined || !isDottedName(place))
    return { command, where };
  const forModules = commands.find(({ name }) => name === `${command.name}_current_module`);
  if (forModules && Object.keys(values).every((name) => name in fieldsOf(forModules)))
    return { command: forModules, where };
  return { command, where: mentionOfModule(project.narrowSnapshot(), where.path) ?? where };
}

/** A refusal with no place of its own points at the place that was typed. */
function placed(error: unknown, project: Project, where: Where): unknown {
  if (!(error instanceof ProtocolError) || error.code !== ErrorCode.refused || error.data?.location) return error;
  return new ProtocolError(error.code, error.message, {
    ...error.data,
    location: locationAt(project.narrowSnapshot(), where),
  });
}

/** A suggestion stands for a missing answer only if it does something: the old name, for one, does not. */
async function requireSuggestion(
  invocation: Invocation,
  dialogId: number,
  { name, prompt, value }: DialogField,
): Promise<void> {
  let why = "";
  try {
    if ((await invocation.call("dialog/preview", { dialogId })).diff !== "") return;
  } catch (error) {
    if (!(error instanceof ProtocolError)) throw error;
    if (value) why = ` With \`${value}\`: ${error.message}`;
  }
  throw badParams(name, `Give <${dashed(name)}>: ${prompt}.${why}`, prompt);
}

export function runCommand(
  typed: Command,
  place: string | undefined,
  values: Values,
  flags: CommonFlags,
): Promise<void> {
  return Invocation.run(flags, async (invocation) => {
    const { project } = invocation;
    if (!flags.json) reportWarnings(project.workspace.warnings);
    const { command, where } = aim(project, typed, place, values);
    try {
      const { dialogId, questions } = await invocation.call("dialog/start", { command: command.name, ...where });
      await invocation.call("dialog/set", { dialogId, values });
      const open = questions.find(({ name }) => !(name in values) && command.questions[name]?.default === undefined);
      if (open) await requireSuggestion(invocation, dialogId, open);
      const result = await (flags.diff
        ? invocation.call("dialog/preview", { dialogId })
        : invocation.change("dialog/perform", { dialogId }));
      reportResult(result, flags.json ?? false);
    } catch (error) {
      throw placed(error, project, where);
    }
  });
}
