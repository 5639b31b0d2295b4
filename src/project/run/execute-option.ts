// Templates in the command lines that users type: `-x`, and the arguments of `wt step for-each`.
import type { Context } from '../../context/context.ts';
import { renderScript } from '../../template/shell-script.ts';
import { templateOfKnownTags } from '../../template/tags.ts';
import { factsOf, type HookScope, hookFacts, liveVariables } from './variables.ts';

/** Fills the variables of a start hook into a shell command, and leaves all other braces as they were typed. */
export async function fillCommandLine(context: Context, scope: HookScope, command: string): Promise<string> {
  if (!command.includes('{{')) return command;
  const facts = Object.assign(await factsOf(context, scope), await hookFacts(context, 'post-start', scope));
  const variables = await liveVariables(context.repo, { ...facts, cwd: scope.path }, command);
  const template = templateOfKnownTags(command, Object.keys(variables));
  return (await renderScript(template, variables, '--execute')).script;
}
