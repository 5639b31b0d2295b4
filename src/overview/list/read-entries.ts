// The first step of a list: which rows there are, and what small files tell of each.
import { agentStatusOf } from '../../agents/sessions/status.ts';
import type { Context } from '../../context/context.ts';
import { isInside } from '../../core/files.ts';
import { listRefs } from '../../git/refs/list-refs.ts';
import type { Sha } from '../../git/run.ts';
import { worktreeTimes } from '../../git/worktrees/worktree-age.ts';
import type { Worktree } from '../../git/worktrees/worktrees.ts';
import { setupState } from '../../project/background/runs.ts';
import { portOf } from '../../project/ports.ts';
import { purposeOf } from '../../purpose/fields.ts';
import { readPrevious } from '../../state/previous-worktree.ts';
import { allRecords, type BranchRecord, readRecord } from '../../state/records.ts';
import { unlessDamaged } from '../cache.ts';
import { type DefaultBranchTips, readDefaultBranchTips } from '../default-branch-tips.ts';
import { tipOf } from '../last-own-commit.ts';
import { asFinding, type Entry, toEntry } from './entry.ts';
import type { Facts, LocalFacts } from './row-facts.ts';
import { inTreeOrder } from './tree-order.ts';

const NEWEST_FIRST = ['--sort=-committerdate'];

export interface RowScope {
  /** Adds the local branches that have no worktree. */
  branches?: boolean;
  /** Adds the remote branches that have no local branch. */
  remotes?: boolean;
}

/** What one row is about. */
interface RowKey {
  branch: string | undefined;
  worktree?: Worktree;
  isRemote?: boolean;
}

/** What is read once for all the rows. */
interface Shared {
  context: Context;
  defaultBranch: DefaultBranchTips;
  currentPath: string | undefined;
  previousPath: string | undefined;
  /** The records that name a worktree, which may have gone or been switched to another branch. */
  recordsWithPath(): BranchRecord[];
  resolve(ref: string): Promise<Sha | undefined>;
}

/** The rows of the list, in order. Worktrees alone take no child process. */
export async function readEntries(context: Context, { branches, remotes }: RowScope = {}): Promise<Entry[]> {
  const { repo } = context;
  const refs = branches || remotes ? await listBranchRefs(context) : undefined;
  const [worktrees, shared] = await Promise.all([repo.worktrees(), readShared(context, refs)]);
  const under = (prefix: string): string[] =>
    [...(refs?.keys() ?? [])].flatMap((ref) => (ref.startsWith(prefix) ? ref.slice(prefix.length) : []));

  const local = under('refs/heads/');
  const paths = new Set(worktrees.map(({ path }) => path));
  const lost = shared.recordsWithPath().flatMap(({ branch, path = '' }) => (paths.has(path) ? [] : branch));
  const withoutWorktree = new Set([...lost, ...(branches ? local : [])]);
  for (const { branch = '' } of worktrees) withoutWorktree.delete(branch);
  const remoteOnly = remotes ? withoutLocalBranch(context, under('refs/remotes/'), local) : [];

  return entriesFor(shared, [
    ...worktrees.map((worktree) => ({ branch: worktree.branch, worktree })),
    ...[...withoutWorktree].map((branch) => ({ branch })),
    ...remoteOnly.map((branch) => ({ branch, isRemote: true })),
  ]);
}

/** The rows of the first `count` worktrees, without the cost of reading the others. */
export async function readFirstEntries(context: Context, count: number): Promise<Entry[]> {
  const repo = context.repo.instant();
  const [worktrees, shared] = await Promise.all([repo.firstWorktrees(count), readShared({ ...context, repo })]);
  return entriesFor(
    { ...shared, recordsWithPath: () => [] },
    worktrees.map((worktree) => ({ branch: worktree.branch, worktree })),
  );
}

/** The row of one worktree, or of a local branch that has none. */
export async function readEntry(context: Context, key: RowKey): Promise<Entry> {
  return toEntry(await readFacts(await readShared(context), key));
}

async function listBranchRefs({ repo }: Context): Promise<Map<string, Sha>> {
  const lists = ['refs/heads/', 'refs/remotes/'].map(async (prefix) =>
    [...(await listRefs(repo.git, prefix, NEWEST_FIRST))].map(([name, tip]) => [prefix + name, tip] as const),
  );
  return new Map((await Promise.all(lists)).flat());
}

function withoutLocalBranch({ repo }: Context, remote: string[], local: string[]): string[] {
  const names = new Set(local);
  const followed = new Set(local.map((branch) => repo.config.upstream(branch)?.ref));
  return remote.filter((name) => !followed.has(`refs/remotes/${name}`) && !names.has(name.replace(/^[^/]+\//, '')));
}

/** `refs` are all the branches, if they have been listed anyway. */
async function readShared(context: Context, refs?: Map<string, Sha>): Promise<Shared> {
  const { repo, host } = context;
  const { currentPath } = repo;
  const defaultBranch = await readDefaultBranchTips(repo);
  let records: BranchRecord[] | undefined;
  return {
    context,
    defaultBranch,
    currentPath: currentPath && isInside(host.cwd, currentPath) ? currentPath : undefined,
    previousPath: unlessDamaged(() => readPrevious(repo))?.path,
    recordsWithPath: () => (records ??= allRecords(repo).filter(({ path }) => path)),
    resolve: async (ref) => refs?.get(ref) ?? repo.refs.resolve(ref),
  };
}

/**
 * The main worktree comes first. Nearly every branch is based on the default branch, so only deeper stacks are
 * indented.
 */
async function entriesFor(shared: Shared, keys: RowKey[]): Promise<Entry[]> {
  const all = await Promise.all(keys.map((key) => readFacts(shared, key)));
  const byName = new Map(all.map((facts) => [facts.name, facts]));
  const parentOf = ({ base, isMain, defaultBranch }: Facts): Facts | undefined =>
    base && !isMain && base.branch !== defaultBranch.branch ? byName.get(base.branch) : undefined;
  const sorted = all.toSorted((a, b) => Number(b.isMain) - Number(a.isMain));
  return inTreeOrder(sorted, parentOf).map(({ item, levels }) => toEntry({ ...item, levels }));
}

async function readFacts(shared: Shared, { branch, worktree, isRemote = false }: RowKey): Promise<Facts> {
  const { context, defaultBranch, currentPath, previousPath } = shared;
  const { repo } = context;
  const name = branch ?? worktree?.path ?? '';
  const identity: LocalFacts = {
    context,
    id: `${repo.commonDir}:${worktree?.path ?? name}`,
    name,
    branch,
    worktree,
    tip: await (worktree ? tipOf(repo, worktree) : shared.resolve(`refs/${isRemote ? 'remotes' : 'heads'}/${name}`)),
    defaultBranch,
    isMain: !!worktree && (repo.bare ? branch === defaultBranch.branch : worktree.isMain),
    isCurrent: !!worktree && worktree.path === currentPath,
    isPrevious: !!worktree && worktree.path === previousPath,
    isRemote,
    levels: [],
  };
  if (isRemote) return identity;
  try {
    const record = readRecord(repo, branch);
    return {
      ...identity,
      record,
      base: await baseOf(shared, branch, record),
      upstream: await upstreamOf(shared, branch),
      purpose: purposeOf(context, worktree, branch),
      ...(worktree ? worktreeFacts(shared, worktree, record) : { lostPath: lostPathOf(shared, record) }),
    };
  } catch (error) {
    return { ...identity, ...asFinding(error) };
  }
}

/** The recorded base while that exists, else the default branch. */
async function baseOf(shared: Shared, branch: string | undefined, record?: BranchRecord): Promise<Facts['base']> {
  const { defaultBranch } = shared;
  const isStacked = record?.base && record.base !== branch && record.base !== defaultBranch.branch;
  const tip = isStacked && (await shared.resolve(`refs/heads/${record.base}`));
  if (record?.base && tip) return { branch: record.base, tip };
  return defaultBranch.branch && branch !== defaultBranch.branch
    ? { branch: defaultBranch.branch, tip: defaultBranch.tip }
    : undefined;
}

async function upstreamOf({ context, resolve }: Shared, branch: string | undefined): Promise<Facts['upstream']> {
  const upstream = branch === undefined ? undefined : context.repo.config.upstream(branch);
  const tip = upstream && (await resolve(upstream.ref));
  return upstream && tip ? { name: upstream.remote, branch: upstream.branch, tip } : undefined;
}

function worktreeFacts(shared: Shared, worktree: Worktree, record?: BranchRecord): Partial<LocalFacts> {
  const isAsRecorded = worktree.isMain || record?.path === worktree.path;
  return {
    agent: agentStatusOf(worktree),
    setup: setupState(worktree),
    port: portOf(worktree),
    times: worktreeTimes(worktree),
    madeFor: isAsRecorded ? undefined : shared.recordsWithPath().find(({ path }) => path === worktree.path)?.branch,
  };
}

function lostPathOf({ context }: Shared, record?: BranchRecord): string | undefined {
  return record?.path && !context.repo.worktreePaths().includes(record.path) ? record.path : undefined;
}
