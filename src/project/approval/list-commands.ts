import type { ConfigurationResult } from '../../api/project.ts';
import type { Context } from '../../context/context.ts';
import { baseOf } from '../../state/records.ts';
import { currentFiles } from '../config/project-files.ts';
import { readProject } from '../config/read.ts';
import { type Command, HOOK_TYPES } from '../config/schema.ts';
import { findSetupTask } from '../config/setup-task.ts';
import { collectHooks } from '../hooks/collect.ts';
import { readPlugins } from '../plugins/plugins.ts';
import { unapproved } from './approvals.ts';

/** Every command that could run from this worktree, including the checks of the branch that it merges into. */
export async function configuredCommands(context: Context): Promise<Command[]> {
  const { repo } = context;
  const [project, here] = await Promise.all([readProject(context), repo.currentWorktree()]);
  const target = await baseOf(repo, here?.branch).catch(() => undefined);
  const hooks = await collectHooks(context, HOOK_TYPES, { branch: here?.branch, target });
  const commands = [
    ...[...hooks.values(), ...project.aliases.values()].flat(2),
    ...[...project.resources.values()].flatMap(({ acquire, inquire }) => [acquire, inquire]),
    ...(await readPlugins(await currentFiles(repo), project)),
    ...project.promptAppendices,
    ...project.env.map(({ command }) => command),
    here && findSetupTask(context, here.path),
  ].filter((command) => command !== undefined);
  return [...new Map(commands.map((command) => [JSON.stringify(command), command])).values()];
}

export async function describeProject(context: Context): Promise<ConfigurationResult> {
  const commands = await configuredCommands(context);
  const pending = new Set(unapproved(context.repo, commands));
  const { files } = await readProject(context);
  const described = commands.map((command) => {
    const { use, name, text, file } = command;
    return { use, name, text, file, approved: !pending.has(command) };
  });
  return { files, commands: described };
}
