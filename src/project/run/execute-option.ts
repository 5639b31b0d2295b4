// Templates in the command lines that users type: `-x`, and the arguments of `wt step for-each`.
import type { Context } from '../../context/context.ts';
import { renderScript } from '../../template/shell-script.ts';
import { templateOfKnownTags } from '../../template/tags.ts';
import { type HookScope, hookVariables, liveVariables, variablesFor } from './variables.ts';

/** Fills the variables of a start hook into a shell command, and leaves all other braces as they were typed. */
export async function fillCommandLine(context: Context, scope: HookScope, command: string): Promise<string> {
  if (!command.includes('{{')) return command;
  const variables = Object.assign(
    await variablesFor(context, scope),
    await hookVariables(context, 'post-start', scope),
  );
  const live = await liveVariables(context.repo, { ...variables, cwd: scope.path }, command);
  const template = templateOfKnownTags(command, Object.keys(live));
  return (await renderScript(template, live, '--execute')).script;
}
