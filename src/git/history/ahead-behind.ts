// Questions about many commits at once. Each takes one or two child processes, however many are asked.
import { join } from 'node:path';
import { statOf } from '../../core/files.ts';
import { mapInParallel } from '../../core/parallel.ts';
import type { Git, Sha } from '../run.ts';
import { mergeBase } from './ranges.ts';

export type CommitPair = readonly [tip: Sha, other: Sha];

export interface CommitSummary {
  tree: Sha;
  /** The committer's, in Unix seconds. */
  time: number;
  subject: string;
}

export interface Divergence {
  ahead: number;
  behind: number;
  /** Absent for unrelated histories, and for those whose meeting point a shallow clone lacks. */
  mergeBase?: Sha;
}

export const asLines = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');

/** Undefined for a commit that the repository does not have. */
export async function summarizeCommits(git: Git, commits: readonly Sha[]): Promise<(CommitSummary | undefined)[]> {
  const format = ['--no-commit-header', '--encoding=UTF-8', '--format=%H %T %ct %s'];
  const lines = await git.lines(['rev-list', '--no-walk', '--ignore-missing', ...format, '--stdin'], {
    input: asLines(commits),
  });
  const found = new Map<string, CommitSummary>();
  for (const [sha = '', tree = '', time, ...words] of lines.map((line) => line.split(' '))) {
    found.set(sha, { tree, time: Number(time), subject: words.join(' ') });
  }
  return commits.map((sha) => found.get(sha));
}

/** The tree of each commit. */
export async function treesOf(git: Git, commits: readonly Sha[]): Promise<Map<Sha, Sha>> {
  if (commits.length === 0) return new Map();
  const args = ['rev-list', '--no-walk', '--no-commit-header', '--format=%H %T', '--stdin'];
  const lines = await git.lines(args, { input: asLines(commits) });
  return new Map(lines.map((line) => line.split(' ') as [Sha, Sha]));
}

/** The commits that `tips` have and `others` lack. */
export async function commitsBeyond(git: Git, tips: readonly Sha[], others: readonly Sha[]): Promise<Set<Sha>> {
  if (tips.length === 0) return new Set();
  const input = asLines([...tips, ...others.map((other) => `^${other}`)]);
  return new Set(await git.lines(['rev-list', '--stdin'], { input }));
}

/** The local branches whose tip no other branch, tag or remote has. `tips` must hold every local branch. */
export async function branchesFoundNowhereElse(git: Git, tips: ReadonlyMap<string, Sha>): Promise<Set<string>> {
  const args = ['rev-list', '--parents', '--stdin', '--not', '--tags', '--remotes'];
  const lines = (await git.lines(args, { input: asLines([...tips.values()]) })).map((line) => line.split(' '));
  const heads = new Set(lines.map(([commit]) => commit));
  for (const parent of lines.flatMap((commits) => commits.slice(1))) heads.delete(parent);
  const seen = new Set<Sha>();
  for (const tip of tips.values()) {
    if (seen.has(tip)) heads.delete(tip);
    seen.add(tip);
  }
  return new Set([...tips].flatMap(([branch, tip]) => (heads.has(tip) ? branch : [])));
}

/** `mergeBase` of each pair. It is quickest when there are few targets, and they already contain most of the tips. */
export async function mergeBases(git: Git, pairs: readonly CommitPair[]): Promise<(Sha | undefined)[]> {
  if (pairs.length <= 2) return Promise.all(pairs.map(([tip, target]) => mergeBase(git, tip, target)));
  const targets = [...new Set(pairs.map(([, target]) => target))];
  const tipsOf = (target: Sha): Sha[] => pairs.flatMap(([tip, other]) => (other === target ? tip : []));
  const lacking = await mapInParallel(targets, (target) => commitsBeyond(git, tipsOf(target), [target]));
  const forked = pairs.filter(([tip, target]) => lacking[targets.indexOf(target)]?.has(tip));
  const measured = forked.length > 0 ? await divergences(git, forked) : [];
  const bases = new Map(forked.map((pair, index) => [pair, measured[index]?.mergeBase]));
  return pairs.map((pair) => (bases.has(pair) ? bases.get(pair) : pair[0]));
}

/** How many commits each side of each pair has that the other lacks, from one walk of the history. */
export async function divergences(git: Git, pairs: readonly CommitPair[]): Promise<Divergence[]> {
  const tips = [...new Set(pairs.flat())];
  const bits = new Map(tips.map((sha, index) => [sha, 1n << BigInt(index)]));
  // Commits that all the tips share change no count, so the walk ends at their merge base.
  const floor = (await git.text(['merge-base', '--octopus', ...tips], { allow: [1] })) || undefined;
  const input = asLines(floor ? [...tips, `^${floor}`] : tips);
  const groups = groupByReach(await git.lines(['rev-list', '--topo-order', '--parents', '--stdin'], { input }), bits);
  return pairs.map(([tip, other]) => {
    const [ours = 0n, theirs = 0n] = [bits.get(tip), bits.get(other)];
    const result: Divergence = { ahead: 0, behind: 0 };
    for (const [reach, { newest, size }] of groups) {
      if (reach & ours && reach & theirs) result.mergeBase ??= newest;
      else if (reach & ours) result.ahead += size;
      else if (reach & theirs) result.behind += size;
    }
    return { mergeBase: floor, ...result };
  });
}

/** Groups commits, given children first, by the set of tips that reach them. */
function groupByReach(lines: string[], tips: Map<Sha, bigint>): Map<bigint, { newest: Sha; size: number }> {
  const pending = new Map(tips);
  const groups = new Map<bigint, { newest: Sha; size: number }>();
  for (const line of lines) {
    const [commit = '', ...parents] = line.split(' ');
    const reach = pending.get(commit) ?? 0n;
    pending.delete(commit);
    for (const parent of parents) pending.set(parent, (pending.get(parent) ?? 0n) | reach);
    const group = groups.get(reach) ?? { newest: commit, size: 0 };
    groups.set(reach, group);
    group.size++;
  }
  return groups;
}

/**
 * For each pair, the files in which its first commit differs from its second, and the directories that it has lost.
 * A rename counts as both its paths.
 */
export async function pathsBetween(git: Git, pairs: readonly CommitPair[]): Promise<string[][]> {
  const unique = [...new Set(pairs.map((pair) => pair.join(' ')))];
  if (unique.length === 0) return [];
  const flags = ['--always', '-r', '-t', '-z', '--raw', '--no-renames', '--ignore-submodules=none'];
  // Given two commits on a line, diff-tree treats the second as the first one's parent.
  const fields = await git.fields(['diff-tree', '--stdin', ...flags], { input: asLines(unique) });
  const lists: string[][] = [];
  for (let index = 0; index < fields.length; index++) {
    const modes = fields[index] ?? '';
    if (!modes.startsWith(':')) lists.push([]);
    else if (/^:\d+ 040000/.test(modes)) index++;
    else lists.at(-1)?.push(fields[++index] ?? '');
  }
  return pairs.map((pair) => lists[unique.indexOf(pair.join(' '))] ?? []);
}

/**
 * A stamp that changes when a shallow clone is deepened, as the answers about its commits then do. Undefined in a full
 * clone.
 */
export function shallowStamp(commonDir: string): string | undefined {
  const stats = statOf(join(commonDir, 'shallow'));
  return stats && `${stats.size} ${stats.mtimeMs}`;
}
