import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chooseAgent, launchAgent, noAgent } from '../../agents/launch.ts';
import { maskSecrets } from '../../commit-llm/diff/mask.ts';
import type { Context } from '../../context/context.ts';
import { subjectsBetween } from '../../git/history/history.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { worktreeEnv } from '../../project/ports.ts';
import { readRecord, updateRecord } from '../../state/records.ts';
import { renderTemplate } from '../../template/render.ts';
import type { PausedRebase } from '../rebase/paused-rebase.ts';

const MOST_SUBJECTS = 30;

/** Starts the agent on a conflict, and waits for it to end. No lock may be held, as that can take hours. */
export async function handToAgent(
  context: Context,
  worktree: Worktree,
  { branch, target, onto }: PausedRebase,
  files: string[],
): Promise<void> {
  const { repo, host, report } = context;
  const agent = chooseAgent(context, branch);
  if (!agent) return report.warn(noAgent().message, noAgent().hint);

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
  const prompt = await renderTemplate(readFileSync(template, 'utf8'), variables, template);
  await launchAgent(context, worktree, agent, {
    prompt,
    args: [],
    env: await worktreeEnv(context, worktree),
    stdout: 2,
  });
  // Resolving a conflict is not what the branch is for.
  await updateRecord(repo, branch, { task });
}
