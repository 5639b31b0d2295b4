// The document that tells how a run ended, with the size of its work and the command to run next.
import type { TaskResult, TaskStatus } from '../../api/tasks.ts';
import { shellQuote } from '../../core/text.ts';
import { shortSha } from '../../git/commits/resolve-commit.ts';
import { changedPaths } from '../../git/diff/changed-paths.ts';
import { linesBetween } from '../../git/diff/line-counts.ts';
import { mergeBase } from '../../git/history/ancestry.ts';
import { countCommits } from '../../git/history/ranges.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { baseOf } from '../../state/records.ts';
import type { Run, RunEnding } from '../run-record.ts';

const NEXT_COMMANDS: Partial<Record<TaskStatus, string>> = {
  ready: 'worktree-merge',
  conflict: 'worktree-merge --resolve',
  checks_failed: 'worktree-llm',
  timed_out: 'worktree-llm',
  no_change: 'worktree-agent output',
  agent_failed: 'worktree-agent output',
};

export const isSuccess = (status: TaskStatus): boolean => status === 'merged' || status === 'ready';

export async function sizeBetween({ git }: Repository, base: Sha, tip: Sha): Promise<TaskResult['size']> {
  const [{ commits }, files, [lines]] = await Promise.all([
    countCommits(git, base, tip),
    changedPaths(git, base, tip),
    linesBetween(git, [[tip, base]]),
  ]);
  return { commits, files: files.length, added: lines?.added ?? 0, deleted: lines?.deleted ?? 0 };
}

/** The target, tip and size of a branch that has not landed. */
export async function measureBranch(repo: Repository, branch: string): Promise<Partial<RunEnding>> {
  const target = await baseOf(repo, branch);
  const [commit, targetTip] = await Promise.all([repo.branchTip(branch), repo.branchTip(target)]);
  const base = commit && targetTip && (await mergeBase(repo.git, commit, targetTip));
  return base && base !== commit ? { target, commit, size: await sizeBetween(repo, base, commit) } : { target };
}

export async function taskResultOf(repo: Repository, run: Run, ending: RunEnding): Promise<TaskResult> {
  const { task, retries, refusedTools, seconds } = run.state;
  const current = run.branch();
  const branch = current ?? (run.hasBegun() ? run.state.branch : undefined);
  const worktree = current ? await repo.worktreeOf(current) : undefined;
  const { status, ...details } = ending;
  return withNextCommand(repo, {
    status,
    task,
    agent: run.agentName(),
    branch,
    path: worktree?.path,
    ...details,
    retries,
    refused_tools: refusedTools,
    seconds: Math.round(seconds * 10) / 10,
    log: run.path('log'),
  });
}

/** Adds the command to run next, as things stand now. */
export async function withNextCommand<Result extends TaskResult>(repo: Repository, result: Result): Promise<Result> {
  const { status, branch } = result;
  if (status === 'merged') return { ...result, next: await commandToTakeBack(repo, result) };
  const command = NEXT_COMMANDS[status];
  return { ...result, next: command && branch && `git ${command} ${shellQuote(branch)}` };
}

/**
 * The command that takes a landing back. Undo discards no later commit, so a landing with others on top of it can only
 * be reverted.
 */
async function commandToTakeBack(repo: Repository, landing: TaskResult): Promise<string | undefined> {
  const { target, commit, size, operation } = landing;
  if (!target || !commit || !size || !operation) return undefined;
  if ((await repo.branchTip(target)) === commit) return `git worktree-undo ${operation}`;
  const [here, there] = await Promise.all([repo.currentWorktree(), repo.worktreeOf(target)]);
  if (!there) return undefined;
  const git = here?.path === there.path ? 'git' : `git -C ${shellQuote(there.path)}`;
  const tip = shortSha(commit);
  return `${git} revert ${size.commits > 1 ? `${tip}~${size.commits}..` : ''}${tip}`;
}
