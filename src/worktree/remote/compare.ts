// Compares a branch with its copy: the remote's branch that it is pushed to, where teammates may have pushed as well.

import { Failure } from '../../core/failure.ts';
import { listed, plural, shellQuote, strong } from '../../core/text.ts';
import { shortSha } from '../../git/commits/resolve-commit.ts';
import { commitsBeyond, isAncestor } from '../../git/history/ancestry.ts';
import { integrationOf } from '../../git/history/is-merged.ts';
import { type LackingCommit, lackingCommits } from '../../git/history/rewritten-commits.ts';
import { readReflogs } from '../../git/refs/reflogs.ts';
import { type RemoteBranch, remoteName } from '../../git/remotes/remotes.ts';
import type { Repository } from '../../git/repository.ts';
import type { Sha } from '../../git/run.ts';
import { baseOf } from '../../state/records.ts';
import { gitOn } from '../branch/command-hint.ts';
import { localAndRemoteTips } from './remote-tips.ts';

type Comparison =
  /** The remote has no such branch, or only commits that the local branch has. */
  | { kind: 'contained' }
  /** The remote has only earlier forms of the local commits, so replacing them loses nothing. */
  | { kind: 'rewritten'; theirs: Sha }
  /** Someone has added commits on top of the local ones. */
  | { kind: 'behind'; theirs: Sha }
  | Lacking;

/**
 * The remote has commits that a forced push would erase. They are someone else's (`diverged`), or were pushed from here
 * and then taken off the local branch (`removed-here`).
 */
interface Lacking {
  kind: 'diverged' | 'removed-here';
  commits: LackingCommit[];
  /** Whether the remote also has commits that were rewritten here, which a pull would bring back. */
  isRebased: boolean;
}

/** Goes by the remote-tracking ref, so fetch first. */
export async function compareWithRemote(repo: Repository, tip: Sha, copy: RemoteBranch): Promise<Comparison> {
  const { git } = repo;
  const theirs = await repo.refs.resolve(copy.ref);
  if (!theirs || (await isAncestor(git, theirs, tip))) return { kind: 'contained' };

  const bases = await localAndRemoteTips(repo, await baseOf(repo, copy.branch));
  const { earlierTips, pushedTips } = await tipsOnceHeld(repo, copy);
  const [lacking, onlyTheirs, neverHere, neverPushed] = await Promise.all([
    lackingCommits(git, tip, theirs, bases),
    commitsBeyond(git, [theirs], [tip, ...bases]),
    commitsBeyond(git, [theirs], [tip, ...earlierTips]),
    commitsBeyond(git, [theirs], [tip, ...pushedTips]),
  ]);
  if (neverPushed.size > 0 && (await isAncestor(git, tip, theirs))) return { kind: 'behind', theirs };

  // A commit that the branch once had does not count as lacking if it is a merge, or has been rewritten here.
  const commits = lacking.filter(({ sha, isMerge, isRewritten }) => neverHere.has(sha) || !(isMerge || isRewritten));
  const isRebased = onlyTheirs.size > commits.length;
  if (commits.some(({ sha }) => neverPushed.has(sha))) return { kind: 'diverged', commits, isRebased };
  // After a squash, no local commit looks like the remote's commits, but the branch still has their changes.
  if (commits.length === 0 || (await integrationOf(git, theirs, tip)).kind === 'integrated')
    return { kind: 'rewritten', theirs };
  return { kind: 'removed-here', commits, isRebased };
}

/** As `compareWithRemote`, but a remote branch that shares only its name with the local branch is `contained`. */
export async function compareWithTeammates(repo: Repository, tip: Sha, copy: RemoteBranch): Promise<Comparison> {
  const comparison = await compareWithRemote(repo, tip, copy);
  const isLacking = comparison.kind === 'behind' || comparison.kind === 'diverged';
  return isLacking && (await relationOf(repo, tip, copy)) !== 'related' ? { kind: 'contained' } : comparison;
}

/**
 * The copy is `related` if the local branch follows it, was pushed to it, or has ever had any of its commits. Otherwise
 * the two share only their name, and the copy is `unrelated`, or `unused` if it has no commits of its own.
 */
export async function relationOf(
  repo: Repository,
  tip: Sha,
  copy: RemoteBranch,
): Promise<'related' | 'unrelated' | 'unused'> {
  const theirs = await repo.refs.resolve(copy.ref);
  if (!theirs || repo.config.upstream(copy.branch)?.ref === copy.ref) return 'related';
  const { earlierTips, pushedTips } = await tipsOnceHeld(repo, copy);
  const bases = await localAndRemoteTips(repo, await baseOf(repo, copy.branch));
  const [all, neverHere] = await Promise.all([
    commitsBeyond(repo.git, [theirs], bases),
    commitsBeyond(repo.git, [theirs], [...bases, tip, ...earlierTips]),
  ]);
  if (pushedTips.length > 0 || all.size !== neverHere.size) return 'related';
  return all.size > 0 ? 'unrelated' : 'unused';
}

/** From the reflogs: where the local branch has been, and what was pushed from here to its copy. */
async function tipsOnceHeld(
  { git }: Repository,
  copy: RemoteBranch,
): Promise<{ earlierTips: Sha[]; pushedTips: Sha[] }> {
  const localRef = `refs/heads/${copy.branch}`;
  const logs = await readReflogs(git, [localRef, copy.ref]);
  const pushes = logs.get(copy.ref)?.filter(({ message }) => message === 'update by push');
  return {
    earlierTips: [...new Set(logs.get(localRef)?.map(({ commit }) => commit))],
    pushedTips: [...new Set(pushes?.map(({ commit }) => commit))],
  };
}

/**
 * The error for a remote that has commits which the branch lacks. Its hint takes the commits in, and never offers to
 * erase them.
 */
export async function lackingFailure(repo: Repository, copy: RemoteBranch, lacking: Lacking): Promise<Failure> {
  const { kind, commits, isRebased } = lacking;
  const { remote, branch } = copy;
  const subjects = commits.map(({ subject }) => subject);
  const lacks = kind === 'removed-here' ? 'no longer has' : 'lacks';
  const message = `${strong(remoteName(copy))} has ${plural(commits.length, 'commit')} that ${branch} ${lacks}: ${listed(subjects, 3)}`;
  const from = `${shellQuote(remote)} ${shellQuote(branch)}`;
  let command = `pull --rebase ${from}`;
  if (commits.some(({ isMerge }) => isMerge)) command = `pull --no-rebase ${from}`;
  else if (isRebased) command = `cherry-pick -x ${commits.map(({ sha }) => shortSha(sha)).join(' ')}`;
  const other = kind === 'removed-here' ? 'If that was meant, push the branch yourself. ' : '';
  const hint = `${other}To take them in, run ${await gitOn(repo, branch)} ${command}`;
  return new Failure('diverged', message, { hint });
}

export async function unrelatedFailure(repo: Repository, copy: RemoteBranch): Promise<Failure> {
  const { remote, branch } = copy;
  const message = `${strong(remoteName(copy))} has only its name in common with ${branch}, so nothing is pushed. The work is committed`;
  const pull = `${await gitOn(repo, branch)} pull --rebase ${shellQuote(remote)} ${shellQuote(branch)}`;
  const hint = `To push under another name, first run git worktree-move ${shellQuote(branch)} <name>. To build on that branch instead, run ${pull}`;
  return new Failure('diverged', message, { hint });
}

/** For a branch that has diverged from its upstream. */
export async function hintToJoin(repo: Repository, branch: string): Promise<string> {
  return `To join them, run ${await gitOn(repo, branch)} pull --rebase`;
}
