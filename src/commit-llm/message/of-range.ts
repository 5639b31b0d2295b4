import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { silentReporter } from '../../core/reporter.ts';
import { strong } from '../../core/text.ts';
import { readSquashedIds } from '../../git/commits/message-files.ts';
import { messageOf, type PastCommit, readCommits } from '../../git/commits/read-messages.ts';
import { resolveCommit } from '../../git/commits/resolve-commit.ts';
import { mergeBase } from '../../git/history/ancestry.ts';
import type { Sha } from '../../git/run.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { splitMessage } from '../conventions/subject.ts';
import { gatherMaterial, type Material, readHistory } from './gather-material.ts';
import { commitMessageJob, pullRequestJob, summaryJob } from './kinds-of-message.ts';
import { coauthorTrailers, squashedFooter, withFooter } from './trailers.ts';
import { writeMessage } from './write.ts';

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
    given ?? (await writeMessage(context, await rangeMaterial(context, range, { commits }), commitMessageJob)).value;
  return withFooter(context.repo.git, message, [
    ...squashedFooter(context, commits),
    ...coauthorTrailers(context, range.branch),
  ]);
}

export async function writePullRequestText(
  context: Context,
  range: BranchRange,
): Promise<{ title: string; body: string }> {
  const { value } = await writeMessage(context, await rangeMaterial(context, range), pullRequestJob);
  const { subject, body } = splitMessage(value);
  return { title: subject, body };
}

/** One line on what a branch does. It reports nothing, as it runs behind a table; a failing model is an error. */
export async function summarizeRange(context: Context, range: BranchRange): Promise<string> {
  const quiet = { ...context, host: { ...context.host, interactive: false }, report: silentReporter };
  return (await writeMessage(quiet, await rangeMaterial(quiet, range), summaryJob, { noFallback: true })).value;
}

/** For `a..b`, `a...b` or `a` alone: what `b` adds to `a`, as a pull request shows it. An end that is left out is HEAD. */
export async function typedRangeMaterial(context: Context, range: string, hint?: string): Promise<Material> {
  const { repo } = context;
  const worktree = await repo.currentWorktree();
  const git = worktree ? repo.at(worktree) : repo.git;
  const [start, end, extra] = range.split(/\.{2,3}/);
  const commitOf = async (revision: string): Promise<Sha> => {
    const commit = extra === undefined ? await resolveCommit(git, revision) : undefined;
    if (commit) return commit;
    const problem = extra === undefined ? `There is no commit ${strong(revision)}` : `${strong(range)} is not a range`;
    throw new Failure('unknown_revision', problem, { hint: 'Give a range such as main..HEAD' });
  };
  const [base, to] = await Promise.all([commitOf(start || 'HEAD'), commitOf(end || 'HEAD')]);
  const from = await mergeBase(git, base, to);
  const branch = !end || end === 'HEAD' ? worktree?.branch : (await repo.branchTip(end)) && end;
  const material = from ? await rangeMaterial(context, { branch, from, to }, { hint }) : undefined;
  if (material && material.files.length > 0) return material;
  const problem = from ? 'changes nothing' : 'has ends with no common history';
  throw new Failure('nothing_to_describe', `${strong(range)} ${problem}`, {
    hint: 'Name the base first, as in main..HEAD',
  });
}

async function rangeMaterial(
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
export async function commitsOfPendingSquash({ repo }: Context, worktree: Worktree): Promise<PastCommit[]> {
  const ids = readSquashedIds(worktree);
  return ids.length > 0 ? (await readCommits(repo, ids, MOST_COMMITS)).reverse() : [];
}
