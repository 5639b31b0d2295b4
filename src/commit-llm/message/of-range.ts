import { join } from 'node:path';
import type { Context } from '../../context/context.ts';
import { readText } from '../../core/files.ts';
import { silentReporter } from '../../core/reporter.ts';
import { messageOf, type PastCommit, readCommits } from '../../git/commits/read-messages.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { splitMessage } from '../conventions/subject.ts';
import { commitMessageJob, pullRequestJob, summaryJob } from './job.ts';
import { gatherMaterial, type Material, readHistory } from './material.ts';
import { coauthorTrailers, squashedFooter, withFooter } from './trailers.ts';
import { write } from './write.ts';

/** The commits after `from`, which is an ancestor of `to`. */
interface BranchRange {
  branch: string | undefined;
  from: Sha;
  to: Sha;
}

const MOST_COMMITS = 1000;

/** One message for a branch's commits, or the `given` one, with their trailers and a credit for each other author. */
export async function writeSquashMessage(context: Context, range: BranchRange, given?: string): Promise<string> {
  const commits = await commitsOf(context, range);
  const message =
    given ?? (await write(context, await rangeMaterial(context, range, { commits }), commitMessageJob)).value;
  return withFooter(context.repo.git, message, [
    ...squashedFooter(context, commits),
    ...coauthorTrailers(context, range.branch),
  ]);
}

export async function writePullRequestText(
  context: Context,
  range: BranchRange,
): Promise<{ title: string; body: string }> {
  const { value } = await write(context, await rangeMaterial(context, range), pullRequestJob);
  const { subject, body } = splitMessage(value);
  return { title: subject, body };
}

/** One line on what a branch does. It reports nothing, as it runs behind a table; a failing model is an error. */
export async function summarizeRange(context: Context, range: BranchRange): Promise<string> {
  const quiet = { ...context, host: { ...context.host, interactive: false }, report: silentReporter };
  return (await write(quiet, await rangeMaterial(quiet, range), summaryJob, { noFallback: true })).value;
}

export async function rangeMaterial(
  context: Context,
  range: BranchRange,
  { hint, commits }: { hint?: string; commits?: PastCommit[] } = {},
): Promise<Material> {
  const { repo } = context;
  const history = readHistory(repo, range.from);
  const holder = range.branch ? await repo.worktreeOf(range.branch) : undefined;
  const earlier = (commits ?? (await commitsOf(context, range))).map(messageOf);
  return gatherMaterial(context, { ...range, worktree: holder?.missing ? undefined : holder, history, hint, earlier });
}

/** Oldest first. */
async function commitsOf({ repo }: Context, { from, to }: BranchRange): Promise<PastCommit[]> {
  return (await readCommits(repo, `${from}..${to}`, MOST_COMMITS)).reverse();
}

/** The commits that `git merge --squash` has staged and not yet committed, oldest first. */
export async function commitsOfPendingSquash({ repo }: Context, { gitDir }: Worktree): Promise<PastCommit[]> {
  const listed = readText(join(gitDir, 'SQUASH_MSG'))?.match(/(?<=^commit )[\da-f]{7,}/gm);
  return listed ? (await readCommits(repo, listed, MOST_COMMITS)).reverse() : [];
}
