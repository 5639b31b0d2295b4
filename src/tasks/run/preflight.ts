// What is settled once, with the user still there, before any agent starts.

import { chooseAgent, noAgent } from '../../agents/choose.ts';
import type { Agent } from '../../agents/shell-command.ts';
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { byteSize } from '../../core/text.ts';
import { requireApproval } from '../../project/approval/approvals.ts';
import { readProject } from '../../project/config/read.ts';
import { HOOK_TYPES } from '../../project/config/schema.ts';
import { findSetupTask } from '../../project/config/setup-task.ts';
import { collectHooks } from '../../project/hooks/collect.ts';
import { baseOf } from '../../state/records.ts';
import { resolveStart } from '../../worktree/create/start-point.ts';
import { primaryDirectory } from '../../worktree/locate.ts';
import { expireLogs } from '../run-record.ts';
import type { RunChoices, RunOptions } from './active-run.ts';

/** A task goes to its agent as one argument, which Linux limits to 128 kB. A repair adds the output of a check. */
const LONGEST_TASK_BYTES = 100_000;

export function requireShortTask(task: string, where: string): void {
  const bytes = Buffer.byteLength(task);
  if (bytes <= LONGEST_TASK_BYTES) return;
  const message = `${where} is ${byteSize(bytes)}, over the limit of ${byteSize(LONGEST_TASK_BYTES)} for one task`;
  throw new Failure('invalid_file', message, { hint: 'Commit the details as a file, and name that file in the task' });
}

/** The agent that an `--agent` names, or the usual one. */
export function requireAgent(context: Context, name: string | undefined, branch?: string): Agent {
  const agent = chooseAgent(context, branch, name);
  if (!agent) throw noAgent();
  return agent;
}

/**
 * Has the project's commands approved, and returns the context for the runs. In that context `--yes` covers only the
 * commands that exist now: a command that an agent adds to the project file would run outside the agent's sandbox.
 */
export async function preflight(
  context: Context,
  choices: RunChoices,
  { base, branch }: { base?: string; branch?: string },
): Promise<{ context: Context; options: RunOptions }> {
  const { repo, report } = context;
  const target = base ? (await resolveStart(context, base)).base : await baseOf(repo, branch);
  const hooks = context.hooks ? await collectHooks(context, HOOK_TYPES, { branch, target }) : undefined;
  const setupTask = hooks && findSetupTask(context, await primaryDirectory(repo));
  const commands = [...[...(hooks?.values() ?? [])].flat(2), ...(setupTask ? [setupTask] : [])];
  await requireApproval(context, commands);
  const hasChecks = !!hooks?.has('pre-merge');
  if (!hasChecks) {
    const cause = hooks ? 'This project has no checks' : 'With --no-hooks no checks run';
    const hint = "To add one, run git config worktree-llm.hook.pre-merge 'npm test', or git worktree-setup project";
    report.warn(`${cause}, so the work will ${choices.merge ? 'land' : 'be called ready'} untested`, hooks && hint);
  }
  await expireLogs(context);
  const allowed = context.yes ? [...commands, ...(await readProject(context)).promptAppendices] : [];
  return { context: { ...context, yes: false, allowed }, options: { ...choices, hasChecks } };
}
