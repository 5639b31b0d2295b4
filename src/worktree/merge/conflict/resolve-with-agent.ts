import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chooseAgent, noAgent } from '../../../agents/choose.ts';
import { launchAgent } from '../../../agents/launch.ts';
import type { Context } from '../../../context/context.ts';
import { subjectsBetween } from '../../../git/history/ranges.ts';
import { worktreeEnv } from '../../../project/ports.ts';
import { maskSecrets } from '../../../secrets/mask.ts';
import { readRecord, updateRecord } from '../../../state/records.ts';
import { renderTemplate } from '../../../template/render.ts';
import type { PausedRebase, RebaseConflict } from '../../rebase/paused-rebase.ts';

const MOST_SUBJECTS = 30;

/** Starts the agent on a conflict, and waits for it to end. An agent can take hours, so no lock may be held. */
export async function handToAgent(context: Context, conflict: RebaseConflict): Promise<void> {
  const { repo, report } = context;
  const { worktree, paused } = conflict;
  const agent = chooseAgent(context, paused.branch);
  if (!agent) return report.warn(noAgent().message, noAgent().hint);

  const task = readRecord(repo, paused.branch)?.task;
  const prompt = await conflictPrompt(context, paused, conflict.files);
  const env = await worktreeEnv(context, worktree);
  await launchAgent(context, worktree, agent, { prompt, args: [], env, stdout: 2 });
  // Starting the agent recorded the conflict as the branch's task, so the earlier task is put back.
  await updateRecord(repo, paused.branch, { task });
}

/** Tells an agent which files conflict, and what each side meant to do. */
export async function conflictPrompt(
  { repo, host }: Context,
  { branch, target, onto }: PausedRebase,
  files: string[],
): Promise<string> {
  const { task, description } = readRecord(repo, branch) ?? {};
  const tip = `refs/heads/${branch}`;
  const [ours, theirs] = await Promise.all([
    subjectsBetween(repo.git, onto, tip),
    subjectsBetween(repo.git, tip, onto, files.slice(0, 100)),
  ]);
  const lines = (texts: (string | undefined)[]): string[] => texts.flatMap((text) => (text ? maskSecrets(text) : []));
  const variables = {
    branch,
    target,
    files,
    ours: lines([description, task, ...ours.slice(-MOST_SUBJECTS)]),
    theirs: lines(theirs.slice(-MOST_SUBJECTS)),
  };
  const template = join(host.packageRoot, 'prompts', 'resolve-conflict.md');
  return renderTemplate(readFileSync(template, 'utf8'), variables, template);
}
