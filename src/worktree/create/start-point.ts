// What a new branch starts from. Names are resolved here, as git's own guesses can choose the wrong ref.
import type { Context } from '../../context/context.ts';
import { Failure } from '../../core/failure.ts';
import { plural, shellQuote, strong } from '../../core/text.ts';
import { fetchPullRequest } from '../../forge/fetch-pull-request.ts';
import { parsePullRequest } from '../../forge/parse-pull-request.ts';
import { resolveCommit, shortSha } from '../../git/commits/resolve-commit.ts';
import type { GitConfig } from '../../git/config/read-config.ts';
import { aheadBehind } from '../../git/history/ahead-behind.ts';
import { isAncestor } from '../../git/history/ancestry.ts';
import { isValidBranchName } from '../../git/refs/valid-name.ts';
import { counterpartOf, type RemoteBranch, remoteBranch, remoteName } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { locate } from '../locate.ts';
import { hintToJoin } from '../remote/compare.ts';
import { fetchBranches, fetchRemotes } from '../remote/fetch.ts';

const SHORTCUTS = ['^', '@', '-', 'HEAD'];

export interface StartPoint {
  commit: Sha;
  /** What to call the commit in messages. */
  label: string;
  /** The local branch that work started here will merge into. */
  base: string;
}

/**
 * `argument` is the value of `--base`. After `--fetch`, a branch's remote copy is preferred if that copy is ahead. The
 * local branch is never moved.
 */
export async function resolveStart(context: Context, argument = '^', fetched = false): Promise<StartPoint> {
  const { repo } = context;
  const reference = parsePullRequest(argument);
  if (reference) {
    const { tip, url, branch } = await fetchPullRequest(context, reference);
    return { commit: tip, label: url, base: branch };
  }
  const isShortcut = SHORTCUTS.includes(argument);
  const name = isShortcut
    ? await expandShortcut(context, argument)
    : await repo.realBranch(argument.replace(/^refs\/heads\/|\/+$/g, ''));
  const local = await repo.branchTip(name);
  if (local) return fromLocalBranch(context, name, local, fetched);

  const remote = await findRemoteBranch(repo, name);
  if (remote) return { commit: remote.tip, label: remoteName(remote), base: remote.branch };

  const here = await repo.currentWorktree();
  const commit = await resolveCommit(here ? repo.at(here) : repo.git, name);
  if (commit) return { commit, label: name === commit ? shortSha(commit) : name, base: await repo.defaultBranch() };
  if (isShortcut) throw noCommits(name);
  const hint = 'Name a branch, a tag or a commit; --fetch looks on the remote first';
  throw new Failure('unknown_revision', `The base ${strong(argument)} does not exist`, { hint });
}

/** The branch that a shortcut stands for, or the commit of a detached HEAD. */
async function expandShortcut(context: Context, shortcut: string): Promise<string> {
  const { branch, worktree } = await locate(context, shortcut === 'HEAD' ? '@' : shortcut);
  return branch ?? worktree?.head ?? shortcut;
}

export function noCommits(branch: string): Failure {
  const hint = `To make the first one, run git commit --allow-empty -m ${shellQuote('Initial commit')}`;
  return new Failure('no_commits', `${strong(branch)} has no commits yet`, { hint });
}

/** Reads `name` or `origin/name` as a remote-tracking branch. */
export async function findRemoteBranch(
  { config, refs }: Repository,
  name: string,
): Promise<(RemoteBranch & { tip: Sha }) | undefined> {
  for (const candidate of remoteReadings(config, name)) {
    const tip = await refs.resolve(candidate.ref);
    if (tip) return { ...candidate, tip };
  }
  return undefined;
}

/**
 * `--fetch`: fetches the remotes of the base and of the branch. A name such as `upstream/main` gives its own remote.
 * Branches that the refspecs leave out, as in a shallow or single-branch clone, are then fetched by name.
 */
export async function fetchNames(context: Context, branch: string, base = '^'): Promise<void> {
  const { repo } = context;
  const { config } = repo;
  const names = [base === '^' ? await repo.defaultBranch() : base, branch];
  const spelledRemote = (name: string) => config.remotes().find((remote) => name.startsWith(`${remote}/`));
  const remotes = names.map((name) => spelledRemote(name) ?? counterpartOf(config, name)?.remote);
  await fetchRemotes(context, remotes);
  const isLeftOut = ({ remote, branch }: RemoteBranch): boolean =>
    remotes.includes(remote) && !config.fetchedAs(remote, branch);
  await fetchBranches(context, names.flatMap((name) => remoteReadings(config, name)).filter(isLeftOut));
}

/** The remote branches that a name could mean. */
function remoteReadings(config: GitConfig, name: string): RemoteBranch[] {
  const remotes = config.remotes();
  const spelled = name.replace(/^refs\/remotes\//, '');
  return [
    ...remotes.map((remote) => remoteBranch(remote, name, config)),
    ...remotes.flatMap((remote) =>
      spelled.startsWith(`${remote}/`) ? remoteBranch(remote, spelled.slice(remote.length + 1), config) : [],
    ),
  ].filter(({ branch }) => isValidBranchName(branch));
}

async function fromLocalBranch(
  { repo, report }: Context,
  base: string,
  commit: Sha,
  fetched: boolean,
): Promise<StartPoint> {
  const copy = counterpartOf(repo.config, base);
  const theirs = copy && (await repo.refs.resolve(copy.ref));
  if (!copy || !theirs || theirs === commit) return { commit, label: base, base };
  if (fetched && (await isAncestor(repo.git, commit, theirs))) return { commit: theirs, label: remoteName(copy), base };

  const { ahead, behind } = await aheadBehind(repo.git, commit, theirs);
  if (behind > 0) {
    const hint = ahead > 0 ? await hintToJoin(repo, base) : 'With --fetch, a branch starts there';
    report.warn(`${strong(base)} is ${plural(behind, 'commit')} behind ${remoteName(copy)}`, hint);
  }
  return { commit, label: base, base };
}
